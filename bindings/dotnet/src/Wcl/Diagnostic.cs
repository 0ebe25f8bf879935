using Wcl.Eval;

namespace Wcl;

/// <summary>
/// An error or a warning, which prints as <c>wcl</c> prints it. Lines and columns count from 1, columns in code points,
/// and the end is just past the last character. With no place, the file is empty and the numbers are 0.
/// </summary>
public sealed class Diagnostic
{
    private readonly OrderedMap<string, WclValue> fields;

    internal Diagnostic(OrderedMap<string, WclValue> fields) => this.fields = fields;

    /// <summary>"error" or "warning".</summary>
    public string Severity => fields["severity"].AsString();
    public bool IsError => Severity == "error";
    public string Code => fields["code"].AsString();
    public string Message => fields["message"].AsString();
    public string File => fields["file"].AsString();
    public int Line => (int)fields["line"].AsInt();
    public int Column => (int)fields["column"].AsInt();
    public int EndLine => (int)fields["end_line"].AsInt();
    public int EndColumn => (int)fields["end_column"].AsInt();
    public IReadOnlyList<string> Notes => fields["notes"].AsList().ConvertAll(note => note.AsString());

    public override string ToString() => fields["rendered"].AsString().TrimEnd();
}

/// <summary>A faulty document was asked for a result, or a query or an output failed.</summary>
public sealed class WclException : Exception
{
    internal WclException(IReadOnlyList<Diagnostic> errors) : base(string.Join("\n\n", errors)) => Diagnostics = errors;

    /// <summary>The errors, of which there is at least one.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
