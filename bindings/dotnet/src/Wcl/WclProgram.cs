using Wcl.Eval;

namespace Wcl;

/// <summary>A compiled document. Threads may run it together, and its documents outlive it.</summary>
public sealed class WclProgram : IDisposable
{
    private readonly Handle handle;
    private readonly OrderedMap<string, WclValue> standingVariables;

    internal WclProgram(Handle handle, OrderedMap<string, WclValue> variables)
    {
        this.handle = handle;
        standingVariables = variables;
        Diagnostics = Native.Diagnostics(handle, Native.wcl_program_diagnostics);
        if (Native.wcl_program_status(handle) != Native.Unreadable) return;
        handle.Dispose();
        throw new IOException(Diagnostics[0].Message);
    }

    /// <summary>What is known before any run. A run reports these again.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Runs with variables, which may be <see cref="WclValue"/>s or .NET's own values.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public WclDocument Run(IReadOnlyDictionary<string, object?>? variables = null, CancellationToken token = default)
    {
        using var options = new Handle(Native.wcl_run_options_new(), Native.wcl_run_options_free);
        foreach (var (name, value) in standingVariables.Concat(Mapper.ToValue(variables).TryAsMap() ?? new()))
        {
            Native.Check(Native.wcl_run_options_set_variable(options, Native.CString(name), Native.Data(value)));
        }
        return new WclDocument(Native.Make(RunWith, Native.wcl_document_free, token));

        IntPtr RunWith(Handle canceller)
        {
            Native.Check(Native.wcl_run_options_set_canceller(options, canceller));
            return Native.wcl_program_run(handle, options);
        }
    }

    public void Dispose() => handle.Dispose();
}
