using Wcl;
using Wcl.Eval;
using static Check;

/// <summary>What is particular to .NET.</summary>
static class ApiTests
{
    enum Mode { Fast, VerySafe }

    record Server(List<ushort> Ports, Mode Mode = Mode.Fast, string? Host = null);

    class Config
    {
        public long MaxBytes { get; set; }
        public bool Debug { get; set; } = true;
        public double[] Weights { get; set; } = [];
        public Dictionary<string, Server> Server { get; set; } = [];
    }

    public static void ValuesAndBlocks()
    {
        using var doc = WclParser.Parse("z = set([2, 1])\n@deprecated dock d1 \"wet\" { @sensitive depth = 4 }\na { }");
        Equal("z dock a", string.Join(' ', doc.Values.Keys));
        Equal(WclValue.NewSet(doc.Values["z"].AsSet()), WclValue.NewSet(new long[] { 2, 1, 2 }.Select(WclValue.NewInt)));
        Equal(null, doc.Values["z"].TryAsString());
        Throws<InvalidOperationException>(() => doc.Values["z"].AsInt());
        var dock = doc.Blocks()[0];
        Equal((2, 4L, true, "wet", true), (dock.Line, dock.Get("depth")!.AsInt(), dock.HasDecorator("deprecated"), dock.Labels[0], dock.Get("width") is null));
        Equal((false, 0, 1), (doc.HasErrors(), doc.Errors().Count, doc.Diagnostics.Count));
        Equal(true, doc.ToText(OutputFormat.CompactJson, redact: true).Contains("\"depth\":\"<redacted>\""));

        using var large = WclParser.Parse("for i in range(0, 40) { b k${i} { n = i } }");
        Equal(39, large.Values["b"].AsMap()["k39"].AsMap()["n"].AsInt());
    }

    public static void Deserializing()
    {
        var config = WclParser.FromString<Config>("max_bytes = 9007199254740993\nweights = [1, 0.5]\nserver a { ports = [80], mode = :very_safe }");
        Equal((9007199254740993, true, 1.5), (config.MaxBytes, config.Debug, config.Weights.Sum()));
        Equal((80, Mode.VerySafe), ((int)config.Server["a"].Ports[0], config.Server["a"].Mode));
        Equal("server.a.ports[1]: Int does not fit UInt16", Throws<InvalidCastException>(() => WclParser.FromString<Config>("server a { ports = [1, 65536] }")).Message);
        Throws<InvalidCastException>(() => WclParser.FromString<Config>("max_bytes = 1.5"));
        Equal("error[E051]", Throws<WclException>(() => WclParser.FromString<Config>("x = 1 / 0")).Message[..11]);
    }

    public static void WritingSourceKeepsTextAsText()
    {
        Equal("ports = [1]\nmode = \"fast\"\nhost = null\n", WclParser.ToString(new Server([1])));
        Equal("a = {\n  b = 2.0\n}\n", WclParser.ToStringPretty(new { A = new { B = 2.0 } }).Replace(",", ""));
        var odd = WclParser.FromString<WclValue>("\"a b\" = \"\\${x} \\\"\\\\\\n\\0é\"\nlet = { \"true\" = -9223372036854775807 - 1, if = 1.0e-20, \"\" = {} }");
        Equal(odd, WclParser.FromString<WclValue>(WclParser.ToString(odd)));
        Equal(odd, WclParser.FromString<WclValue>(WclParser.ToStringPretty(odd)));
    }

    public static void FilesAndLibraries()
    {
        string folder = Directory.CreateDirectory($"{Environment.GetEnvironmentVariable("XDG_DATA_HOME")}/wcl/lib").FullName;
        File.WriteAllText($"{folder}/mine.wcl", "a = v");
        Equal($"{folder}/mine.wcl", LibraryManager.List()[0]);
        using var doc = WclParser.Parse("import \"mine.wcl\"", new() { RootDir = folder, Variables = new() { ["v"] = 3 } });
        Equal(3, doc.Values["a"].AsInt());
        Throws<IOException>(() => WclParser.ParseFile("none.wcl"));
    }

    public static void DenyAndAllow()
    {
        using var doc = WclParser.Parse("let a = 1\nb = \"${null}\"", new() { Deny = ["all"], Allow = ["W002"] });
        Equal(("W104", true), (doc.Diagnostics.Single().Code, doc.HasErrors()));
    }

    public static void WrongArguments()
    {
        var cyclic = new List<object>();
        cyclic.Add(cyclic);
        Throws<ArgumentNullException>(() => WclParser.Parse(null!));
        Throws<ArgumentException>(() => WclParser.Parse("x = \"\ud800\""));
        Throws<ArgumentException>(() => WclParser.ParseFile("a\0b"));
        Throws<ArgumentException>(() => WclParser.Parse("", new() { MaxMemory = -1 }));
        Throws<ArgumentException>(() => WclParser.Parse("", new() { Variables = new() { ["v"] = cyclic } }));
        Throws<OverflowException>(() => WclParser.Parse("", new() { Variables = new() { ["v"] = ulong.MaxValue } }));
    }

    public static void Disposing()
    {
        var doc = WclParser.Parse("a { n = 1 }", new() { Functions = new() { ["one"] = _ => WclValue.NewInt(1) } });
        GC.Collect();
        Equal("[1]", doc.Query("a | .n == one() | .n").ToString());
        doc.Dispose();
        doc.Dispose();
        Throws<ObjectDisposedException>(() => _ = doc.Values);
        Throws<ObjectDisposedException>(() => doc.Query("a"));
    }

    public static void ThreadsShareAProgramAndCancelIt()
    {
        using var program = WclParser.Compile("let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, size)");
        WclDocument Run(int size, CancellationToken token) => program.Run(new Dictionary<string, object?> { ["size"] = size }, token);
        Equal(8 * 55, Enumerable.Range(0, 8).AsParallel().Sum(_ => Run(10, default).Values["x"].AsInt()));
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));
        Throws<OperationCanceledException>(() => Run(90, source.Token));
    }

    public static void MemoryStaysFlat()
    {
        using var program = WclParser.Compile("a b { x = f(v), y = 1 / n }", new() { Functions = new() { ["f"] = args => args[0] } });
        long ResidentAfter(int runs)
        {
            for (int i = 0; i < runs; i++)
            {
                using var doc = program.Run(new Dictionary<string, object?> { ["v"] = new string('x', 80), ["n"] = i % 10 });
                Equal(true, doc.HasErrors() || doc.Values.ContainsKey("a"));
                // The collector would otherwise let garbage grow to the size of the processor's cache.
                if (i % 500 == 0) GC.Collect();
            }
            return Environment.WorkingSet;
        }
        long before = ResidentAfter(20_000);
        long growth = ResidentAfter(100_000) - before;
        if (growth > 10_000_000) throw new Exception($"{growth} bytes more");
    }
}
