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

        // The values start at a multiple of 64 bytes: 10 for magic, version and length, then the header.
        const int HeaderLength = 118;
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        AtomicFile.Write(path, stream =>
        {
            stream.Write([.. NpyReader.Magic, 1, 0, HeaderLength, 0]);
            stream.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderLength - 1) + '\n'));
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        });
    }
}
