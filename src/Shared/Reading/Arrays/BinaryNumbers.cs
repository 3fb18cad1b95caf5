using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EitCluster.Reading.Arrays;

/// <summary>Widens the numbers of a binary file to doubles.</summary>
internal static class BinaryNumbers
{
    /// <param name="type">NumPy's code: <c>f</c>, <c>i</c> or <c>u</c>, then the size in bytes.</param>
    /// <returns>Null for a type that is none of those.</returns>
    public static double[]? Decode(ReadOnlySpan<byte> bytes, string type, bool bigEndian) => type switch
    {
        "f8" => Decode<double>(bytes, bigEndian),
        "f4" => Decode<float>(bytes, bigEndian),
        "f2" => Decode<Half>(bytes, bigEndian),
        "i1" => Decode<sbyte>(bytes, bigEndian),
        "i2" => Decode<short>(bytes, bigEndian),
        "i4" => Decode<int>(bytes, bigEndian),
        "i8" => Decode<long>(bytes, bigEndian),
        "u1" => Decode<byte>(bytes, bigEndian),
        "u2" => Decode<ushort>(bytes, bigEndian),
        "u4" => Decode<uint>(bytes, bigEndian),
        "u8" => Decode<ulong>(bytes, bigEndian),
        _ => null,
    };

    private static double[] Decode<T>(ReadOnlySpan<byte> bytes, bool bigEndian)
        where T : unmanaged, INumberBase<T>
    {
        Span<byte> number = stackalloc byte[Unsafe.SizeOf<T>()];
        double[] values = new double[bytes.Length / number.Length];
        for (int i = 0; i < values.Length; i++)
        {
            bytes.Slice(i * number.Length, number.Length).CopyTo(number);
            if (bigEndian == BitConverter.IsLittleEndian)
                number.Reverse();
            values[i] = double.CreateTruncating(MemoryMarshal.Read<T>(number));
        }

        return values;
    }
}
