// Runs each public method of the test classes, with no framework, so that no package is needed.
// With a file as its argument, it prints the least time that it takes to load that file instead.
using System.Diagnostics;
using System.Reflection;
using Wcl;

if (args.Length == 1)
{
    Console.WriteLine($"{Enumerable.Range(0, 7).Min(_ => MillisecondsToLoad(args[0]))} ms");
    return 0;
}

var tests = new[] { typeof(SharedCases), typeof(ApiTests) }
    .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static)).ToList();
int failures = 0;
foreach (var test in tests)
{
    try
    {
        test.Invoke(null, null);
    }
    catch (TargetInvocationException error)
    {
        failures++;
        Console.Error.WriteLine($"{test.Name}: {error.InnerException}");
    }
}
Console.WriteLine($"{tests.Count - failures} passed, {failures} failed");
return failures == 0 && tests.Count > 0 ? 0 : 1;

static long MillisecondsToLoad(string path)
{
    var watch = Stopwatch.StartNew();
    using var doc = WclParser.ParseFile(path);
    GC.KeepAlive(doc.Values);
    return watch.ElapsedMilliseconds;
}

static class Check
{
    public static void Equal<T>(T wanted, T got)
    {
        if (!Equals(wanted, got)) throw new Exception($"wanted {wanted}, got {got}");
    }

    public static T Throws<T>(Action action) where T : Exception
    {
        try
        {
            action();
        }
        catch (T error)
        {
            return error;
        }
        throw new Exception($"no {typeof(T).Name} was thrown");
    }
}
