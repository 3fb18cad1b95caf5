using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EitCluster.Reading.Arrays;

/// <summary>How a binary file stores its numbers.</summary>
/// <param name="Type">NumPy's code: <c>f</c>, <c>i</c> or <c>u</c>, then the size in bytes.</param>
internal readonly record struct BinaryNumbers(string Type, bool BigEndian)
{
    public int Size => Type[1] - '0';

    public bool IsKnown => Type is "f2" or "f4" or "f8" or ['i' or 'u', '1' or '2' or '4' or '8'];

    /// <summary>Widens the stream's next numbers to doubles, and deals them to the lists in turn.</summary>
    /// <exception cref="EndOfStreamException">There are fewer.</exception>
    public void Read(Stream stream, long count, params ReadOnlySpan<NumberList> lists)
    {
        Span<byte> buffer = stackalloc byte[1 << 13];
        for (long left = count * Size; left > 0; left -= buffer.Length)
        {
            Span<byte> bytes = buffer[..(int)Math.Min(left, buffer.Length)];
            stream.ReadExactly(bytes);
            for (int k = 0; BigEndian == BitConverter.IsLittleEndian && k < bytes.Length; k += Size)
                bytes.Slice(k, Size).Reverse();
            Deal(bytes, lists);
        }
    }

    /// <summary>The same for numbers in this machine's byte order.</summary>
    public void Deal(ReadOnlySpan<byte> bytes, params ReadOnlySpan<NumberList> lists) => _ = Type switch
    {
        "f8" => Deal<double>(bytes, lists),
        "f4" => Deal<float>(bytes, lists),
        "f2" => Deal<Half>(bytes, lists),
        "i1" => Deal<sbyte>(bytes, lists),
        "i2" => Deal<short>(bytes, lists),
        "i4" => Deal<int>(bytes, lists),
        "i8" => Deal<long>(bytes, lists),
        "u1" => Deal<byte>(bytes, lists),
        "u2" => Deal<ushort>(bytes, lists),
        "u4" => Deal<uint>(bytes, lists),
        _ => Deal<ulong>(bytes, lists),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Deal<T>(ReadOnlySpan<byte> bytes, ReadOnlySpan<NumberList> lists)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> numbers = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < numbers.Length; i++)
            lists[i % lists.Length].Add(double.CreateTruncating(numbers[i]));
        return numbers.Length;
    }
}
