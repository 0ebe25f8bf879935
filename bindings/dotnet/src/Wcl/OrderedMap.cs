using System.Collections;

namespace Wcl;

/// <summary>A map that keeps its keys in the order in which they were added. Threads may read it together.</summary>
public sealed class OrderedMap<TKey, TValue>(int capacity = 0) : IReadOnlyDictionary<TKey, TValue> where TKey : notnull
{
    // Most maps are so small that a search is faster than building an index.
    private const int MostWithoutIndex = 16;

    private readonly List<KeyValuePair<TKey, TValue>> entries = new(capacity);
    private Dictionary<TKey, int>? index;

    public int Count => entries.Count;
    public IEnumerable<TKey> Keys => entries.Select(entry => entry.Key);
    public IEnumerable<TValue> Values => entries.Select(entry => entry.Value);

    public TValue this[TKey key]
    {
        get => TryGetValue(key, out var value) ? value : throw new KeyNotFoundException($"there is no key '{key}'");
        set
        {
            int position = Find(key);
            if (position < 0) Append(key, value);
            else entries[position] = new(key, value);
        }
    }

    public void Add(TKey key, TValue value)
    {
        if (ContainsKey(key)) throw new ArgumentException($"the key '{key}' is already there", nameof(key));
        Append(key, value);
    }

    public bool ContainsKey(TKey key) => Find(key) >= 0;

    public bool TryGetValue(TKey key, out TValue value)
    {
        int position = Find(key);
        value = position < 0 ? default! : entries[position].Value;
        return position >= 0;
    }

    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator() => entries.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Adds a key that is known to be new.</summary>
    internal void Append(TKey key, TValue value)
    {
        entries.Add(new(key, value));
        if (Count <= MostWithoutIndex) return;
        index ??= new(entries.Capacity);
        while (index.Count < Count) index.Add(entries[index.Count].Key, index.Count);
    }

    private int Find(TKey key)
    {
        if (index is null) return entries.FindIndex(entry => entry.Key.Equals(key));
        return index.TryGetValue(key, out int position) ? position : -1;
    }
}
