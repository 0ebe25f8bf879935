using System.Globalization;

namespace Wcl.Eval;

public enum WclValueKind { Null, Bool, Int, Float, String, List, Map, Set, BlockRef }

/// <summary>
/// A value, laid out as in the JSON output: identifiers and symbols are strings, and sets and tables are lists. A block
/// is a map, except in the answer to a query. An accessor for another kind throws
/// <see cref="InvalidOperationException"/>, and its <c>Try</c> form gives null.
/// </summary>
public sealed class WclValue
{
    public static readonly WclValue Null = new(WclValueKind.Null, "null");
    private static readonly WclValue True = new(WclValueKind.Bool, true);
    private static readonly WclValue False = new(WclValueKind.Bool, false);

    private readonly object content;

    private WclValue(WclValueKind kind, object content)
    {
        Kind = kind;
        this.content = content ?? throw new ArgumentNullException(nameof(content));
    }

    public WclValueKind Kind { get; }
    public bool IsNull => Kind == WclValueKind.Null;

    public static WclValue NewBool(bool truth) => truth ? True : False;
    public static WclValue NewInt(long number) => new(WclValueKind.Int, number);
    public static WclValue NewFloat(double number) => new(WclValueKind.Float, number);
    public static WclValue NewString(string text) => new(WclValueKind.String, text);
    public static WclValue NewMap(OrderedMap<string, WclValue> entries) => new(WclValueKind.Map, entries);
    public static WclValue NewBlockRef(BlockRef block) => new(WclValueKind.BlockRef, block);

    public static WclValue NewList(IEnumerable<WclValue> items) =>
        new(WclValueKind.List, items as List<WclValue> ?? items.ToList());

    /// <summary>A document gets it as a list with no repeats.</summary>
    public static WclValue NewSet(IEnumerable<WclValue> items) => new(WclValueKind.Set, items.Distinct().ToList());

    public bool? TryAsBool() => content as bool?;
    public long? TryAsInt() => content as long?;
    /// <summary>Takes an int too.</summary>
    public double? TryAsFloat() => content as double? ?? TryAsInt();
    public string? TryAsString() => IsNull ? null : content as string;
    /// <summary>Takes a set too.</summary>
    public List<WclValue>? TryAsList() => content as List<WclValue>;
    /// <summary>Takes a block too, for its attributes.</summary>
    public OrderedMap<string, WclValue>? TryAsMap() => content as OrderedMap<string, WclValue> ?? TryAsBlockRef()?.Attributes;
    public BlockRef? TryAsBlockRef() => content as BlockRef;

    public bool AsBool() => TryAsBool() ?? throw Misfit(WclValueKind.Bool);
    public long AsInt() => TryAsInt() ?? throw Misfit(WclValueKind.Int);
    public double AsFloat() => TryAsFloat() ?? throw Misfit(WclValueKind.Float);
    public string AsString() => TryAsString() ?? throw Misfit(WclValueKind.String);
    public List<WclValue> AsList() => TryAsList() ?? throw Misfit(WclValueKind.List);
    /// <summary>Takes a list too.</summary>
    public List<WclValue> AsSet() => (TryAsList() ?? throw Misfit(WclValueKind.Set)).Distinct().ToList();
    public OrderedMap<string, WclValue> AsMap() => TryAsMap() ?? throw Misfit(WclValueKind.Map);
    public BlockRef AsBlockRef() => TryAsBlockRef() ?? throw Misfit(WclValueKind.BlockRef);

    public override bool Equals(object? obj) => obj is WclValue other && Kind == other.Kind && content switch
    {
        List<WclValue> items => items.SequenceEqual(other.AsList()),
        OrderedMap<string, WclValue> entries => entries.Count == other.AsMap().Count &&
            entries.All(entry => other.AsMap().TryGetValue(entry.Key, out var value) && value.Equals(entry.Value)),
        _ => content.Equals(other.content),
    };

    public override int GetHashCode() => TryAsList()?.Count ?? TryAsMap()?.Count ?? content.GetHashCode();

    /// <summary>A text for people to read, in which a string is bare.</summary>
    public override string ToString() => content switch
    {
        bool truth => truth ? "true" : "false",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        List<WclValue> items => $"[{string.Join(", ", items)}]",
        OrderedMap<string, WclValue> entries => $"{{{string.Join(", ", entries.Select(entry => $"{entry.Key} = {entry.Value}"))}}}",
        _ => content.ToString(),
    };

    private InvalidOperationException Misfit(WclValueKind wanted) => new($"expected {wanted}, found {Kind}");
}
