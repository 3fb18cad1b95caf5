using System.Runtime.InteropServices;
using System.Text;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Results;

/// <summary>Writes NumPy's <c>.npy</c> format, version 1.0, row by row.</summary>
internal static class NpyFile
{
    public static void Write(string path, Matrix matrix) => Write(path, [matrix.Rows, matrix.Columns], matrix.Values);

    /// <summary>Doubles or floats in two or more dimensions. Labels and masks become <c>uint8</c>.</summary>
    public static void Write<T>(string path, int[] shape, T[] values)
        where T : struct
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, shape.Aggregate(1L, (all, n) => all * n));
        string order = BitConverter.IsLittleEndian ? "<" : ">";
        string type = values switch
        {
            double[] => order + "f8",
            float[] => order + "f4",
            byte[] or bool[] => "|u1",
            _ => throw new ArgumentException($"No NumPy type is known for {typeof(T)}.", nameof(values)),
        };

        AtomicFile.Write(path, stream =>
        {
            stream.Write(Header(type, [.. shape]));
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        });
    }

    /// <summary>All that comes before the values, which then start at a multiple of 64 bytes.</summary>
    public static byte[] Header(string type, long[] shape)
    {
        const int Length = 118;
        string text = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        return [.. NpyReader.Magic, 1, 0, Length, 0, .. Encoding.ASCII.GetBytes(text.PadRight(Length - 1) + '\n')];
    }
}
