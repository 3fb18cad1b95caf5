using System.Runtime.InteropServices;
using System.Text;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Results;

/// <summary>Writes NumPy's <c>.npy</c> format, version 1.0, row by row.</summary>
internal static class NpyFile
{
    public static void Write(string path, Matrix matrix) =>
        Write(path, BitConverter.IsLittleEndian ? "<f8" : ">f8", matrix.Rows, matrix.Columns, matrix.Values);

    /// <summary>Labels, as <c>uint8</c>.</summary>
    public static void Write(string path, int rows, int columns, byte[] labels) =>
        Write(path, "|u1", rows, columns, labels);

    /// <summary>A mask, as <c>uint8</c> zeros and ones.</summary>
    public static void Write(string path, int rows, int columns, bool[] mask) =>
        Write(path, "|u1", rows, columns, mask);

    private static void Write<T>(string path, string type, int rows, int columns, T[] values)
        where T : struct
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)rows * columns);

        // The values start at a multiple of 64 bytes: 10 for magic, version and length, then the header.
        const int HeaderLength = 118;
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}";
        AtomicFile.Write(path, stream =>
        {
            stream.Write([.. NpyReader.Magic, 1, 0, HeaderLength, 0]);
            stream.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderLength - 1) + '\n'));
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        });
    }
}
