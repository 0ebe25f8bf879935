namespace Wcl;

/// <summary>
/// Evaluates the WCL configuration language. A fault in a document is one of its diagnostics, and asking such a document
/// for a result throws <see cref="WclException"/>. An entry file that cannot be read is an <see cref="IOException"/>.
/// </summary>
public static class WclParser
{
    /// <summary>Compiles a text and runs it once.</summary>
    public static WclDocument Parse(string source, ParseOptions? options = null, CancellationToken token = default)
    {
        using var program = Compile(source, options, token);
        return program.Run(null, token);
    }

    /// <summary>Compiles a file and runs it once.</summary>
    public static WclDocument ParseFile(string path, ParseOptions? options = null, CancellationToken token = default)
    {
        using var program = CompileFile(path, options, token);
        return program.Run(null, token);
    }

    public static WclProgram Compile(string source, ParseOptions? options = null, CancellationToken token = default)
    {
        byte[] text = Native.Utf8.GetBytes(source);
        return CompileWith((vm, canceller) => Native.wcl_vm_compile(vm, text, text.Length, null, canceller), options, token);
    }

    public static WclProgram CompileFile(string path, ParseOptions? options = null, CancellationToken token = default)
    {
        byte[] text = Native.CString(path);
        return CompileWith((vm, canceller) => Native.wcl_vm_compile_file(vm, text, canceller), options, token);
    }

    /// <summary>Evaluates a text, and reads it as <see cref="WclDocument.Deserialize"/> does.</summary>
    public static T FromString<T>(string source, ParseOptions? options = null)
    {
        using var doc = Parse(source, options);
        return doc.Deserialize<T>();
    }

    /// <summary>Writes a dictionary, or an object's public properties and fields, as attributes of one line each.</summary>
    public static string ToString(object value) => SourceWriter.Write(Mapper.ToValue(value), "");

    /// <summary>Writes the same, with a line for each entry of a nested map.</summary>
    public static string ToStringPretty(object value) => FormatSource(SourceWriter.Write(Mapper.ToValue(value), "\n"));

    /// <summary>The text as <c>wcl fmt</c> lays it out.</summary>
    public static string FormatSource(string source)
    {
        byte[] text = Native.Utf8.GetBytes(source);
        return Native.Text(Native.wcl_format_source(text, text.Length, null));
    }

    private static WclProgram CompileWith(Func<Handle, Handle, IntPtr> compile, ParseOptions? options, CancellationToken token)
    {
        options ??= new();
        using var vm = new Handle(Native.wcl_vm_new(), Native.wcl_vm_free);
        foreach (var (name, value) in options.Named())
        {
            Native.Check(Native.wcl_vm_set_option(vm, Native.CString(name), Native.Data(Mapper.ToValue(value))));
        }
        foreach (var (name, function) in options.Functions ?? []) HostFunctions.Define(vm, name, function);
        var variables = Mapper.ToValue(options.Variables ?? []).AsMap();
        return new WclProgram(Native.Make(canceller => compile(vm, canceller), Native.wcl_program_free, token), variables);
    }
}

/// <summary>The libraries that <c>import &lt;name.wcl&gt;</c> finds.</summary>
public static class LibraryManager
{
    /// <summary>The files in the default folders, in the order of search.</summary>
    public static List<string> List() =>
        [.. Native.Text(Native.wcl_list_libraries()).Split('\0', StringSplitOptions.RemoveEmptyEntries)];
}
