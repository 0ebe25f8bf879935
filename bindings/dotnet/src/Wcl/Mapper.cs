using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Wcl.Eval;

namespace Wcl;

/// <summary>Turns .NET's values into a document's. <see cref="Binder"/> goes the other way.</summary>
internal static class Mapper
{
    public const BindingFlags PublicMembers = BindingFlags.Public | BindingFlags.Instance;

    /// <summary>The engine lets a value nest no deeper. This also ends the walk of one that holds itself.</summary>
    public static void CheckDepth(int depth)
    {
        if (depth > 512) throw new ArgumentException("a value nests more than 512 levels deep, or holds itself");
    }

    public static string SnakeCase(string name) =>
        Regex.Replace(name, "(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_").ToLowerInvariant();

    public static WclValue ToValue(object? value, int depth = 0)
    {
        CheckDepth(depth);
        return value switch
        {
            null => WclValue.Null,
            WclValue same => same,
            bool truth => WclValue.NewBool(truth),
            string or char => WclValue.NewString(value.ToString()),
            Enum => WclValue.NewString(SnakeCase(value.ToString())),
            float or double or decimal => WclValue.NewFloat(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            sbyte or byte or short or ushort or int or uint or long or ulong =>
                WclValue.NewInt(Convert.ToInt64(value, CultureInfo.InvariantCulture)),
            IDictionary entries => ToMap(entries.Keys.Cast<object>().Select(key => (key, (object?)entries[key])), depth),
            IEnumerable<KeyValuePair<string, object?>> entries => ToMap(entries.Select(entry => ((object)entry.Key, entry.Value)), depth),
            OrderedMap<string, WclValue> entries => WclValue.NewMap(entries),
            IEnumerable items => WclValue.NewList(items.Cast<object?>().Select(item => ToValue(item, depth + 1))),
            _ when IsBuiltIn(value.GetType()) => throw new ArgumentException($"WCL has no value for a {value.GetType().Name}"),
            _ => ToMap(MembersOf(value), depth),
        };
    }

    /// <summary>Whether it is one of .NET's own types, whose members are not its data.</summary>
    public static bool IsBuiltIn(Type type) => $"{type.Namespace}.".StartsWith("System.", StringComparison.Ordinal);

    private static IEnumerable<(object, object?)> MembersOf(object value)
    {
        foreach (var property in value.GetType().GetProperties(PublicMembers))
        {
            if (property.CanRead && property.GetIndexParameters().Length == 0)
            {
                yield return (SnakeCase(property.Name), property.GetValue(value));
            }
        }
        foreach (var field in value.GetType().GetFields(PublicMembers)) yield return (SnakeCase(field.Name), field.GetValue(value));
    }

    private static WclValue ToMap(IEnumerable<(object, object?)> entries, int depth)
    {
        var map = new OrderedMap<string, WclValue>();
        foreach (var (key, value) in entries)
        {
            map.Add(key as string ?? throw new ArgumentException("a key must be a string"), ToValue(value, depth + 1));
        }
        return WclValue.NewMap(map);
    }
}
