using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using EitCluster.Coordinator.Results;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Tests.Reading.Arrays;

public class BinaryArrayTests
{
    /// <summary>What every sample holds, as two rows.</summary>
    private static readonly double[] Entries = [1.5, -2, 3, 4, 0, -6.25];

    public static string Sample(string name) =>
        Path.Combine(Repository.Root, "tests", "EitCluster.Tests", "Reading", "Arrays", "Samples", name);

    [Theory]
    [InlineData("plain.npy", 1)]
    [InlineData("float32-fortran.npy", 1)]
    [InlineData("big-endian.npy", 1)]
    [InlineData("real-as-complex.npy", 1)]
    [InlineData("version-3.npy", 1)]
    [InlineData("v6.mat:A", 1)]
    [InlineData("v6.mat:Single", 1)]
    [InlineData("v6.mat:Sparse", 1)]
    [InlineData("v7.mat:a", 1)]
    [InlineData("v7.mat:Short", 4)]
    [InlineData("v6.mat:Struct", 1)]
    [InlineData("v73.mat:Struct.A", 1)]
    [InlineData("v73.mat:A", 1)]
    [InlineData("v73.mat:Single", 1)]
    [InlineData("v73.mat:Short", 4)]
    public void Files_from_other_writers_give_their_matrix(string name, int factor)
    {
        Matrix matrix = ArrayFile.Read(Sample(name));

        Assert.Equal((2, 3), (matrix.Rows, matrix.Columns));
        Assert.Equal(Entries.Select(entry => factor * entry), matrix.Values);
    }

    [Fact]
    public void A_written_matrix_has_the_very_bytes_that_NumPy_writes()
    {
        using var folder = new ScratchFolder();

        NpyFile.Write(folder["L.npy"], new Matrix(2, 3, Entries));

        Assert.Equal(File.ReadAllBytes(Sample("plain.npy")), File.ReadAllBytes(folder["L.npy"]));
    }

    [Fact]
    public void A_mask_is_written_as_bytes()
    {
        using var folder = new ScratchFolder();

        NpyFile.Write(folder["mask.npy"], [1, 3], [true, false, true]);

        Assert.Contains("'|u1'", File.ReadAllText(folder["mask.npy"]));
        Assert.Equal([1, 0, 1], ArrayFile.Read(folder["mask.npy"]).Values);
    }

    [Fact]
    public void A_big_endian_double_stored_as_shorts_is_widened()
    {
        byte[] file = BigEndianMat(Variable(rows: 2, columns: 2, [0, 3, 0, 0, 0xFF, 0xFE, 1, 0]));

        Assert.Equal([3, -2, 0, 256], ArrayFile.Decode(file, "old.mat").ToMatrix().Values);
    }

    [Theory]
    [InlineData(
        "v7.mat", "several arrays (A, Single, Short, Stack, Sparse, Complex, Struct.A). Name one, as in v7.mat:A")]
    [InlineData("v73.mat", "several arrays (A, Complex, Short, Single, Stack, Struct.A)")]
    [InlineData("v7.mat:Singel", "Did you mean \"Single\"?")]
    [InlineData("v7.mat:Stack", "is 2×3×4, but a matrix is needed")]
    [InlineData("v7.mat:Complex", "is complex")]
    [InlineData("v73.mat:Complex", "is complex")]
    [InlineData("v7.mat:Note", "text")]
    [InlineData("v73.mat:Note", "text")]
    [InlineData("v6.mat:Struct.B", "no variable \"Struct.B\"")]
    [InlineData("v7.mat:Empty", "is empty")]
    [InlineData("v73.mat:Empty", "is empty")]
    [InlineData("plain.npy:A", "one array and no variables")]
    [InlineData("absent.mat:A", "absent.mat: there is no such file")]
    public void What_is_not_one_real_matrix_is_refused_with_its_cause(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => ArrayFile.Read(Sample(name))).Message);

    [Fact]
    public void Oversized_claims_are_refused_before_anything_is_allocated_for_them()
    {
        string npy = Encoding.Latin1.GetString(File.ReadAllBytes(Sample("plain.npy")));
        byte[][] files =
        [
            Encoding.Latin1.GetBytes(npy.Replace("(2, 3), }" + new string(' ', 10), "(900000, 900000), }")),
            BigEndianMat(Variable(900_000, 900_000, new byte[8])),
            BigEndianMat(Compressed(Variable(2, 2, new byte[32 << 20]))),
        ];
        foreach (byte[] file in files)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();

            Assert.Contains("limit of", Assert.Throws<InputException>(() => ArrayFile.Decode(file, "big")).Message);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        }
    }

    [Theory]
    [InlineData("float32-fortran.npy", "", 3000)]
    [InlineData("v6.mat", "Sparse", 3000)]
    [InlineData("v6.mat", "Stack", 1000)]
    [InlineData("v7.mat", "A", 2000)]
    [InlineData("v73.mat", "Stack", 300)]
    public Task Mutated_files_end_in_a_result_or_a_clear_error(string name, string variable, int count) =>
        Mutations.EndInResultOrClearErrorUnderMemoryCap(File.ReadAllBytes(Sample(name)), count, name, variable);

    private static byte[] BigEndianMat(byte[] element) => [.. new byte[124], 1, 0, .. "MI"u8, .. element];

    /// <summary>A variable x of class double whose numbers are stored as 16-bit integers.</summary>
    private static byte[] Variable(int rows, int columns, byte[] shorts) =>
    [
        .. Words(14, 48 + shorts.Length, 6, 8, 6, 0, 5, 8, rows, columns, (1 << 16) + 1, 'x' << 24, 3, shorts.Length),
        .. shorts,
    ];

    private static byte[] Compressed(byte[] element)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            zlib.Write(element);
        return [.. Words(15, (int)packed.Length), .. packed.ToArray()];
    }

    private static byte[] Words(params int[] words)
    {
        byte[] bytes = new byte[4 * words.Length];
        foreach ((int i, int word) in words.Index())
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(4 * i), word);
        return bytes;
    }
}
