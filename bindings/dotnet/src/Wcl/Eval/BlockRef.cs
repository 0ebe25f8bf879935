namespace Wcl.Eval;

/// <summary>A block as it was written, merged and expanded, with its place in the source.</summary>
public sealed class BlockRef
{
    internal BlockRef(OrderedMap<string, WclValue> fields)
    {
        Kind = fields["kind"].AsString();
        Id = fields["id"].TryAsString();
        Attributes = fields["attributes"].AsMap();
        Children = fields["children"].AsList().ConvertAll(child => child.AsBlockRef());
        Decorators = fields["decorators"].AsList().ConvertAll(decorator => new DecoratorValue(decorator.AsMap()));
        File = fields["file"].AsString();
        Line = (int)fields["line"].AsInt();
        Column = (int)fields["column"].AsInt();
    }

    public string Kind { get; }
    public string? Id { get; }
    public OrderedMap<string, WclValue> Attributes { get; }
    public List<BlockRef> Children { get; }
    public List<DecoratorValue> Decorators { get; }
    public string File { get; }
    public int Line { get; }
    public int Column { get; }

    /// <summary>The inline arguments of its header, as texts.</summary>
    public List<string> Labels => Get("_args")?.TryAsList()?.ConvertAll(label => label.ToString()) ?? [];

    public WclValue? Get(string key) => Attributes.TryGetValue(key, out var value) ? value : null;
    public DecoratorValue? GetDecorator(string name) => Decorators.Find(decorator => decorator.Name == name);
    public bool HasDecorator(string name) => GetDecorator(name) is not null;
    public override string ToString() => Id is null ? Kind : $"{Kind}#{Id}";
}

/// <summary>A decorator of a block. An argument whose parameter has no name is keyed "_0", "_1" and so on.</summary>
public sealed class DecoratorValue
{
    internal DecoratorValue(OrderedMap<string, WclValue> fields)
    {
        Name = fields["name"].AsString();
        Args = fields["args"].AsMap();
    }

    public string Name { get; }
    public OrderedMap<string, WclValue> Args { get; }
}
