using Wcl.Eval;

namespace Wcl;

/// <summary>What a document may read and spend. Each option that is null keeps its default.</summary>
public sealed class ParseOptions
{
    /// <summary>The folder that no import may leave: by default the entry file's, or the current one.</summary>
    public string? RootDir { get; set; }
    public bool? AllowImports { get; set; }
    public IList<string>? LibPaths { get; set; }
    /// <summary>Globs of the variables of the environment that <c>env</c> may read.</summary>
    public IList<string>? AllowEnv { get; set; }
    /// <summary>Texts by their paths, which then stand in for the disk.</summary>
    public Dictionary<string, string>? Files { get; set; }
    /// <summary>Makes warnings errors, but for the lints.</summary>
    public bool? Strict { get; set; }
    /// <summary>The warnings that become errors: each a code such as "W104", a lint's name, or "all".</summary>
    public IList<string>? Deny { get; set; }
    /// <summary>The warnings that are dropped, named in the same way.</summary>
    public IList<string>? Allow { get; set; }

    public int? MaxImportDepth { get; set; }
    public int? MaxMacroDepth { get; set; }
    public int? MaxLoopDepth { get; set; }
    public long? MaxIterations { get; set; }
    public long? MaxMemory { get; set; }
    public long? MaxOutput { get; set; }
    /// <summary>For the compile and one run together.</summary>
    public TimeSpan? Timeout { get; set; }

    /// <summary>The functions that the document may call. Whatever one throws is E056 at the call.</summary>
    public Dictionary<string, Func<WclValue[], WclValue>>? Functions { get; set; }
    /// <summary>Variables for each run, which those of the run itself replace.</summary>
    public Dictionary<string, object?>? Variables { get; set; }
    /// <summary>Any option by its name in the C API, such as <c>mergeConflictMode</c>.</summary>
    public Dictionary<string, object?>? Other { get; set; }

    internal IEnumerable<KeyValuePair<string, object?>> Named() => new Dictionary<string, object?>
    {
        ["rootDir"] = RootDir,
        ["allowImports"] = AllowImports,
        ["libPaths"] = LibPaths,
        ["allowEnv"] = AllowEnv,
        ["files"] = Files,
        ["strict"] = Strict,
        ["deny"] = Deny,
        ["allow"] = Allow,
        ["maxImportDepth"] = MaxImportDepth,
        ["maxMacroDepth"] = MaxMacroDepth,
        ["maxLoopDepth"] = MaxLoopDepth,
        ["maxIterations"] = MaxIterations,
        ["maxMemory"] = MaxMemory,
        ["maxOutput"] = MaxOutput,
        ["timeout"] = Timeout?.TotalSeconds,
    }.Where(option => option.Value is not null).Concat(Other ?? []);
}
