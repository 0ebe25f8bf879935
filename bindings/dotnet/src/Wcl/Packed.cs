using System.Text;
using Wcl.Eval;

namespace Wcl;

/// <summary>Packed values, whose layout the header of the C API describes.</summary>
internal static class Packed
{
    private enum Tag : byte { Null, False, True, Int, Float, String, List, Map, Block }

    public static byte[] Pack(WclValue value)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Write(writer, value, 0);
        return bytes.ToArray();
    }

    public static WclValue Unpack(ReadOnlySpan<byte> bytes) => new Reader(bytes).Value();

    private static void Write(BinaryWriter writer, WclValue value, int depth)
    {
        Mapper.CheckDepth(depth);
        switch (value.Kind)
        {
            case WclValueKind.Null:
                writer.Write((byte)Tag.Null);
                break;
            case WclValueKind.Bool:
                writer.Write((byte)(value.AsBool() ? Tag.True : Tag.False));
                break;
            case WclValueKind.Int:
                writer.Write((byte)Tag.Int);
                writer.Write(value.AsInt());
                break;
            case WclValueKind.Float:
                writer.Write((byte)Tag.Float);
                writer.Write(value.AsFloat());
                break;
            case WclValueKind.String:
                writer.Write((byte)Tag.String);
                Write(writer, value.AsString());
                break;
            case WclValueKind.List or WclValueKind.Set:
                writer.Write((byte)Tag.List);
                writer.Write(value.AsList().Count);
                foreach (var item in value.AsList()) Write(writer, item, depth + 1);
                break;
            default:
                writer.Write((byte)Tag.Map);
                writer.Write(value.AsMap().Count);
                foreach (var (key, item) in value.AsMap())
                {
                    writer.Write(0);
                    Write(writer, key);
                    Write(writer, item, depth + 1);
                }
                break;
        }
    }

    private static void Write(BinaryWriter writer, string text)
    {
        byte[] bytes = Native.Utf8.GetBytes(text);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    /// <summary>Reads what the library wrote, which needs no check.</summary>
    private ref struct Reader(ReadOnlySpan<byte> bytes)
    {
        private readonly List<string> keys = [];
        private ReadOnlySpan<byte> rest = bytes;

        public WclValue Value() => (Tag)Take(1)[0] switch
        {
            Tag.Null => WclValue.Null,
            Tag.False => WclValue.NewBool(false),
            Tag.True => WclValue.NewBool(true),
            Tag.Int => WclValue.NewInt(BitConverter.ToInt64(Take(8))),
            Tag.Float => WclValue.NewFloat(BitConverter.ToDouble(Take(8))),
            Tag.String => WclValue.NewString(Text()),
            Tag.List => List(),
            Tag.Map => Map(),
            _ => WclValue.NewBlockRef(new BlockRef(Value().AsMap())),
        };

        private ReadOnlySpan<byte> Take(int size)
        {
            var taken = rest[..size];
            rest = rest[size..];
            return taken;
        }

        private int Count() => BitConverter.ToInt32(Take(4));

        private string Text() => Encoding.UTF8.GetString(Take(Count()));

        private WclValue List()
        {
            int count = Count();
            var items = new List<WclValue>(count);
            while (items.Count < count) items.Add(Value());
            return WclValue.NewList(items);
        }

        private WclValue Map()
        {
            int count = Count();
            var entries = new OrderedMap<string, WclValue>(count);
            while (entries.Count < count) entries.Append(Key(), Value());
            return WclValue.NewMap(entries);
        }

        private string Key()
        {
            int repeated = Count();
            if (repeated == 0) keys.Add(Text());
            return keys[(repeated == 0 ? keys.Count : repeated) - 1];
        }
    }
}
