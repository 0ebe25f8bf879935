using Wcl.Eval;

namespace Wcl;

/// <summary>The formats in which <c>wcl eval</c> prints a document.</summary>
public enum OutputFormat { Json, CompactJson, Yaml, Toml }

/// <summary>
/// The result of a run. Threads may share it. Once it is disposed, asking it for a result throws
/// <see cref="ObjectDisposedException"/>.
/// </summary>
public sealed class WclDocument : IDisposable
{
    private readonly Handle handle;
    private readonly Lazy<OrderedMap<string, WclValue>> values;

    internal WclDocument(Handle handle)
    {
        this.handle = handle;
        Diagnostics = Native.Diagnostics(handle, Native.wcl_document_diagnostics);
        values = new(() => Native.Value(Native.wcl_document_pack(handle)).AsMap());
    }

    /// <summary>The errors and warnings, in source order.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>What <c>wcl eval</c> prints. It is built when it is first read.</summary>
    public OrderedMap<string, WclValue> Values =>
        handle.IsClosed ? throw new ObjectDisposedException(nameof(WclDocument)) : values.Value;

    public bool HasErrors() => Diagnostics.Any(diagnostic => diagnostic.IsError);

    public List<Diagnostic> Errors() => Diagnostics.Where(diagnostic => diagnostic.IsError).ToList();

    /// <summary>
    /// Reads the values as a dictionary, or as a class or record. A parameter of its constructor, or a public property or
    /// field, reads the key that is its name but for case, "_" and "-".
    /// </summary>
    /// <exception cref="InvalidCastException">A value does not fit. The message has its path.</exception>
    public T Deserialize<T>() => (T)Binder.Read(WclValue.NewMap(Values), typeof(T), "")!;

    /// <summary>The top-level blocks.</summary>
    public List<BlockRef> Blocks() => BlocksOf(null);

    public List<BlockRef> BlocksOfType(string kind) => BlocksOf(Native.CString(kind));

    /// <summary>Runs a pipeline such as <c>service | .port</c>, and gives a list.</summary>
    public WclValue Query(string pipeline) => Native.Value(Native.wcl_document_pack_query(handle, Native.CString(pipeline)));

    /// <summary>The text that <c>wcl eval</c> prints. <paramref name="redact"/> hides each <c>@sensitive</c> value.</summary>
    public string ToText(OutputFormat format, bool redact = false)
    {
        byte[] name = Native.CString(Mapper.SnakeCase(format.ToString()).Replace('_', '-'));
        return Native.Text(Native.wcl_document_write(handle, name, redact ? Native.WriteRedact : 0));
    }

    public void Dispose() => handle.Dispose();

    private List<BlockRef> BlocksOf(byte[]? kind) =>
        Native.Value(Native.wcl_document_pack_blocks(handle, kind)).AsList().ConvertAll(item => item.AsBlockRef());
}
