using System.Runtime.InteropServices;
using System.Text;
using Wcl.Eval;

namespace Wcl;

/// <summary>Owns a pointer of the C API. A call that takes it keeps it from being freed meanwhile.</summary>
internal sealed class Handle : SafeHandle
{
    private readonly Action<IntPtr> free;

    public Handle(IntPtr made, Action<IntPtr> free) : base(IntPtr.Zero, ownsHandle: true)
    {
        this.free = free;
        Native.Check(made != IntPtr.Zero);
        SetHandle(made);
    }

    public override bool IsInvalid => handle == IntPtr.Zero;

    protected override bool ReleaseHandle()
    {
        free(handle);
        return true;
    }
}

/// <summary>The functions of the C API, and ways to read what they give.</summary>
internal static unsafe class Native
{
    public const int Unreadable = 2;
    public const uint WriteRedact = 1;
    private const string Library = "libwcl";

    /// <summary>Refuses half of a surrogate pair, which the usual encoder would replace.</summary>
    public static readonly Encoding Utf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void Function(IntPtr context, IntPtr call);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void Release(IntPtr context);

    [DllImport(Library)] public static extern IntPtr wcl_last_error();
    [DllImport(Library)] public static extern IntPtr wcl_data_unpack(byte[] bytes, nint size);
    [DllImport(Library)] public static extern IntPtr wcl_vm_new();
    [DllImport(Library)] public static extern void wcl_vm_free(IntPtr vm);
    [DllImport(Library)] public static extern byte wcl_vm_set_option(Handle vm, byte[] name, IntPtr value);
    [DllImport(Library)] public static extern byte wcl_vm_define(Handle vm, byte[] name, byte[]? signature, byte[]? doc, Function function, IntPtr context, Release release);
    [DllImport(Library)] public static extern IntPtr wcl_call_pack(IntPtr call);
    [DllImport(Library)] public static extern void wcl_call_return(IntPtr call, IntPtr value);
    [DllImport(Library)] public static extern void wcl_call_fail(IntPtr call, byte[] message, nint size);
    [DllImport(Library)] public static extern IntPtr wcl_canceller_new();
    [DllImport(Library)] public static extern void wcl_canceller_cancel(Handle canceller);
    [DllImport(Library)] public static extern void wcl_canceller_free(IntPtr canceller);
    [DllImport(Library)] public static extern IntPtr wcl_vm_compile(Handle vm, byte[] text, nint size, byte[]? name, Handle canceller);
    [DllImport(Library)] public static extern IntPtr wcl_vm_compile_file(Handle vm, byte[] path, Handle canceller);
    [DllImport(Library)] public static extern int wcl_program_status(Handle program);
    [DllImport(Library)] public static extern IntPtr wcl_program_diagnostics(Handle program);
    [DllImport(Library)] public static extern IntPtr wcl_program_run(Handle program, Handle options);
    [DllImport(Library)] public static extern void wcl_program_free(IntPtr program);
    [DllImport(Library)] public static extern IntPtr wcl_run_options_new();
    [DllImport(Library)] public static extern byte wcl_run_options_set_variable(Handle options, byte[] name, IntPtr value);
    [DllImport(Library)] public static extern byte wcl_run_options_set_canceller(Handle options, Handle canceller);
    [DllImport(Library)] public static extern void wcl_run_options_free(IntPtr options);
    [DllImport(Library)] public static extern IntPtr wcl_document_diagnostics(Handle doc);
    [DllImport(Library)] public static extern IntPtr wcl_document_pack(Handle doc);
    [DllImport(Library)] public static extern IntPtr wcl_document_pack_blocks(Handle doc, byte[]? kind);
    [DllImport(Library)] public static extern IntPtr wcl_document_pack_query(Handle doc, byte[] pipeline);
    [DllImport(Library)] public static extern IntPtr wcl_document_write(Handle doc, byte[] format, uint flags);
    [DllImport(Library)] public static extern void wcl_document_free(IntPtr doc);
    [DllImport(Library)] public static extern byte* wcl_output_data(Handle output);
    [DllImport(Library)] public static extern nint wcl_output_size(Handle output);
    [DllImport(Library)] public static extern IntPtr wcl_output_diagnostics(Handle output);
    [DllImport(Library)] public static extern void wcl_output_free(IntPtr output);
    [DllImport(Library)] public static extern nint wcl_diagnostics_count(IntPtr list);
    [DllImport(Library)] public static extern IntPtr wcl_diagnostics_pack(IntPtr list);
    [DllImport(Library)] public static extern IntPtr wcl_format_source(byte[] text, nint size, byte[]? name);
    [DllImport(Library)] public static extern IntPtr wcl_list_libraries();

    /// <summary>Throws the library's reason if a call failed.</summary>
    public static void Check(bool succeeded)
    {
        if (!succeeded) throw new ArgumentException(Marshal.PtrToStringUTF8(wcl_last_error()));
    }

    /// <summary>The same for C's one-byte <c>bool</c>.</summary>
    public static void Check(byte succeeded) => Check(succeeded != 0);

    public static byte[] CString(string text)
    {
        if (text is null) throw new ArgumentNullException(nameof(text));
        if (text.Contains('\0')) throw new ArgumentException("a name, path or query holds a zero character");
        return Utf8.GetBytes(text + '\0');
    }

    /// <summary>Data that the next call must take over.</summary>
    public static IntPtr Data(WclValue value)
    {
        byte[] bytes = Packed.Pack(value);
        return wcl_data_unpack(bytes, bytes.Length);
    }

    /// <summary>Lends a canceller that follows the token to the call that makes a handle.</summary>
    public static Handle Make(Func<Handle, IntPtr> make, Action<IntPtr> free, CancellationToken token)
    {
        using var canceller = new Handle(wcl_canceller_new(), wcl_canceller_free);
        using var registration = token.Register(() => wcl_canceller_cancel(canceller));
        var made = new Handle(make(canceller), free);
        if (!token.IsCancellationRequested) return made;
        made.Dispose();
        throw new OperationCanceledException(token);
    }

    // These free an output, and give what it holds or throw its errors.
    public static string Text(IntPtr made)
    {
        using var output = new Handle(made, wcl_output_free);
        return Encoding.UTF8.GetString(Bytes(output));
    }

    public static WclValue Value(IntPtr made)
    {
        using var output = new Handle(made, wcl_output_free);
        return Packed.Unpack(Bytes(output));
    }

    public static IReadOnlyList<Diagnostic> Diagnostics(Handle owner, Func<Handle, IntPtr> listOf)
    {
        IntPtr list = listOf(owner);
        Diagnostic[] diagnostics = wcl_diagnostics_count(list) == 0
            ? []
            : Value(wcl_diagnostics_pack(list)).AsList().Select(item => new Diagnostic(item.AsMap())).ToArray();
        GC.KeepAlive(owner);
        return diagnostics;
    }

    private static ReadOnlySpan<byte> Bytes(Handle output)
    {
        var errors = Diagnostics(output, wcl_output_diagnostics);
        if (errors.Count > 0) throw new WclException(errors);
        return new ReadOnlySpan<byte>(wcl_output_data(output), checked((int)wcl_output_size(output)));
    }
}
