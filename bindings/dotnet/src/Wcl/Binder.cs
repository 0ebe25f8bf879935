using System.Collections;
using System.Globalization;
using Wcl.Eval;

namespace Wcl;

/// <summary>Reads a document's values into users' types. An error has the path, and never the value, which may be a secret.</summary>
internal static class Binder
{
    public static object? Read(WclValue value, Type wanted, string path)
    {
        if (wanted == typeof(WclValue)) return value;
        Type? optional = Nullable.GetUnderlyingType(wanted);
        if (value.IsNull && (optional is not null || !wanted.IsValueType)) return null;
        Type type = optional ?? wanted;
        object? result = value.Kind switch
        {
            WclValueKind.Null => null,
            WclValueKind.Bool => value.AsBool(),
            WclValueKind.Int => Number(value.AsInt(), type, TypeCode.SByte),
            WclValueKind.Float => Number(value.AsFloat(), type, TypeCode.Single),
            WclValueKind.String when type.IsEnum =>
                Enum.GetValues(type).Cast<object>().FirstOrDefault(constant => Loose(constant.ToString()) == Loose(value.AsString())),
            WclValueKind.String => value.AsString(),
            WclValueKind.List or WclValueKind.Set => ReadList(value.AsList(), type, path),
            _ => ReadDictionary(value.AsMap(), type, path) ?? ReadObject(value.AsMap(), type, path),
        };
        if (type.IsInstanceOfType(result)) return result;
        throw new InvalidCastException($"{(path.Length == 0 ? "." : path)}: {value.Kind} does not fit {type.Name}");
    }

    private static string Loose(string name) => name.Replace("_", "").Replace("-", "").ToUpperInvariant();

    private static string Within(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    // The codes of the numeric types run from SByte to Decimal, and the last three of them take fractions.
    private static object? Number(object number, Type type, TypeCode first)
    {
        if (type.IsEnum || Type.GetTypeCode(type) < first || Type.GetTypeCode(type) > TypeCode.Decimal) return number;
        try
        {
            object converted = Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
            return converted is float single && float.IsInfinity(single) ? null : converted;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static object ReadList(List<WclValue> items, Type type, string path)
    {
        Type element = type.GetElementType() ?? type.GenericTypeArguments.FirstOrDefault() ?? typeof(object);
        var array = Array.CreateInstance(element, items.Count);
        for (int i = 0; i < items.Count; i++) array.SetValue(Read(items[i], element, $"{path}[{i}]"), i);
        if (type.IsArray) return array;
        Type list = typeof(List<>).MakeGenericType(element);
        return Activator.CreateInstance(type.IsAssignableFrom(list) ? list : typeof(HashSet<>).MakeGenericType(element), [array]);
    }

    private static object? ReadDictionary(OrderedMap<string, WclValue> entries, Type type, string path)
    {
        Type element = type.GenericTypeArguments.LastOrDefault() ?? typeof(object);
        Type dictionary = typeof(Dictionary<,>).MakeGenericType(typeof(string), element);
        if (!type.IsAssignableFrom(dictionary)) return null;
        var result = (IDictionary)Activator.CreateInstance(dictionary);
        foreach (var (key, value) in entries) result[key] = Read(value, element, Within(path, key));
        return result;
    }

    // A member with no key keeps its value. A parameter with none takes its default, or else null.
    private static object? ReadObject(OrderedMap<string, WclValue> entries, Type type, string path)
    {
        var constructor = type.GetConstructors().OrderBy(candidate => candidate.GetParameters().Length).FirstOrDefault();
        if (Mapper.IsBuiltIn(type) || type.IsEnum || type.IsArray || (constructor is null && !type.IsValueType)) return null;
        var keys = new Dictionary<string, string>();
        foreach (string key in entries.Keys) keys[Loose(key)] = key;

        object result = constructor is null ? Activator.CreateInstance(type) : constructor.Invoke([.. constructor.GetParameters().Select(parameter =>
            TryRead(parameter.Name, parameter.ParameterType, out var argument) ? argument
            : parameter.HasDefaultValue ? parameter.DefaultValue
            : Read(WclValue.Null, parameter.ParameterType, Within(path, Mapper.SnakeCase(parameter.Name))))]);
        foreach (var property in type.GetProperties(Mapper.PublicMembers).Where(property => property.GetSetMethod() is not null))
        {
            if (TryRead(property.Name, property.PropertyType, out var value)) property.SetValue(result, value);
        }
        foreach (var field in type.GetFields(Mapper.PublicMembers).Where(field => !field.IsInitOnly))
        {
            if (TryRead(field.Name, field.FieldType, out var value)) field.SetValue(result, value);
        }
        return result;

        bool TryRead(string name, Type member, out object? value)
        {
            bool isThere = keys.Remove(Loose(name), out string key);
            value = isThere ? Read(entries[key], member, Within(path, key)) : null;
            return isThere;
        }
    }
}
