using System.Globalization;
using System.Text.RegularExpressions;
using Wcl.Eval;

namespace Wcl;

/// <summary>Writes a map as source text that evaluates to it.</summary>
internal static class SourceWriter
{
    /// <summary><paramref name="entryStart"/> goes before each entry of a nested map, and before its end.</summary>
    public static string Write(WclValue map, string entryStart)
    {
        var entries = map.TryAsMap() ?? throw new ArgumentException("only a dictionary or an object can be a document");
        return string.Concat(entries.Select(entry => Entry(entry, 0) + "\n"));

        string Entry(KeyValuePair<string, WclValue> entry, int depth) => $"{Key(entry.Key)} = {Value(entry.Value, depth + 1)}";

        string Value(WclValue value, int depth)
        {
            Mapper.CheckDepth(depth);
            if (value.TryAsList() is { } items) return $"[{string.Join(", ", items.Select(item => Value(item, depth + 1)))}]";
            if (value.TryAsMap() is not { } nested) return Scalar(value);
            if (nested.Count == 0) return "{}";
            return $"{{{string.Join(", ", nested.Select(entry => entryStart + Entry(entry, depth)))}{entryStart}}}";
        }
    }

    private static string Key(string key) => Regex.IsMatch(key, @"\A(?!(true|false|null|none)\z)[A-Za-z_][A-Za-z0-9_]*\z") ? key : Quote(key);

    private static string Scalar(WclValue value) => value.Kind switch
    {
        WclValueKind.String => Quote(value.AsString()),
        WclValueKind.Float when !double.IsFinite(value.AsFloat()) => throw new ArgumentException("a float is not finite"),
        // Without a point, a whole float would be read as an int.
        WclValueKind.Float => Regex.Replace(value.ToString(), @"^-?\d+(?=E|$)", "$0.0"),
        _ => value.ToString(),
    };

    private static string Quote(string text) => '"' + Regex.Replace(text, @"[""\\\p{Cc}]|\$(?=\{)", match => match.Value[0] switch
    {
        '\n' => @"\n",
        var control when char.IsControl(control) => @"\u" + ((int)control).ToString("X4", CultureInfo.InvariantCulture),
        var sign => $@"\{sign}",
    }) + '"';
}
