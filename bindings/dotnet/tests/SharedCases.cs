using System.Collections;
using Wcl;
using Wcl.Eval;

/// <summary>Runs bindings/cases.wcl, whose head says how.</summary>
static class SharedCases
{
    record Options(long? MaxIterations, long? MaxMemory, long? MaxOutput, double? Timeout, bool? Strict, bool? AllowImports,
        Dictionary<string, string>? Files);

    record Case(string Source, string? Ask, string Argument, string? Expect, string Contains, Options? Options,
        Dictionary<string, object?>? Variables);

    record CaseFile(Dictionary<string, Case> Case);

    public static void EachCaseHolds()
    {
        using var file = WclParser.ParseFile("../cases.wcl");
        var cases = file.Deserialize<CaseFile>().Case;
        Check.Equal(true, cases.Count > 25);
        foreach (var (name, given) in cases)
        {
            string outcome;
            try
            {
                outcome = Spell(Answer(given));
            }
            catch (WclException error)
            {
                outcome = $"error {error.Diagnostics[0].Code}";
            }
            if (given.Expect is null ? !outcome.Contains(given.Contains) : outcome != given.Expect) throw new Exception($"{name}: {outcome}");
        }
    }

    static object Answer(Case given)
    {
        using var program = WclParser.Compile(given.Source, new ParseOptions
        {
            MaxIterations = given.Options?.MaxIterations,
            MaxMemory = given.Options?.MaxMemory,
            MaxOutput = given.Options?.MaxOutput,
            Timeout = TimeSpan.FromSeconds(given.Options?.Timeout ?? 0),
            Strict = given.Options?.Strict,
            AllowImports = given.Options?.AllowImports,
            Files = given.Options?.Files,
            Functions = new() { ["echo"] = WclValue.NewList, ["fail"] = _ => throw new Exception("broken on purpose") },
        });
        using var doc = program.Run(given.Variables);
        return given.Ask switch
        {
            "query" => doc.Query(given.Argument),
            "blocks" => doc.BlocksOfType(given.Argument),
            "write" => doc.ToText(Enum.Parse<OutputFormat>(given.Argument, ignoreCase: true)),
            "format" => WclParser.FormatSource(given.Source),
            "rendered" => doc.Diagnostics[0].ToString(),
            "diagnostics" => doc.Diagnostics,
            _ => doc.Values,
        };
    }

    static string Spell(object item) => item switch
    {
        string text => $"'{text}'",
        OrderedMap<string, WclValue> map => $"{{{string.Join(',', map.Select(entry => $"{entry.Key}:{Spell(entry.Value)}"))}}}",
        IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Spell))}]",
        BlockRef b => $"<{b.Kind}#{b.Id} {Spell(b.Attributes)} {Spell(b.Children)} {Spell(b.Decorators)}>",
        DecoratorValue decorator => $"@{decorator.Name}{Spell(decorator.Args)}",
        Diagnostic d => $"'{d.Severity} {d.Code} {d.File} {d.Line}:{d.Column}-{d.EndLine}:{d.EndColumn}'",
        WclValue { Kind: WclValueKind.Float } value => $"{value.AsFloat():F3}",
        WclValue value when ((object?)value.TryAsBlockRef() ?? (object?)value.TryAsMap() ?? (object?)value.TryAsList() ?? value.TryAsString()) is { } content => Spell(content),
        _ => $"{item}",
    };
}
