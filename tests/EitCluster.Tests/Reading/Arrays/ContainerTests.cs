using System.IO.Compression;
using System.Text;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using PureHDF;

namespace EitCluster.Tests.Reading.Arrays;

/// <summary>Files that pack an array, or hold several.</summary>
public class ContainerTests
{
    private static readonly double[] Entries = [1.5, -2, 3, 4, 0, -6.25];
    private static readonly byte[] Npy = File.ReadAllBytes(BinaryArrayTests.Sample("plain.npy"));

    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["a.npz:second"] =
            Zipped(("first.npy", File.ReadAllBytes(BinaryArrayTests.Sample("stack.npy"))), ("second.npy", Npy)),
        ["a.npy.gz"] = Gzipped(Npy),
        ["a.txt.gz"] = Gzipped("1.5 -2 3\n4 0 -6.25\n"u8.ToArray()),
        ["a.mat.gz:A"] = Gzipped(File.ReadAllBytes(BinaryArrayTests.Sample("v7.mat"))),
        ["two.npy:2"] = [.. Npy, .. Npy],
        ["a.h5:/tank/L"] = Hdf5(new H5File
        {
            ["t"] = new[] { 1.0, 2 },
            ["tank"] =
            new H5Group { ["L"] = new[,] { { 1.5, -2, 3 }, { 4, 0, -6.25 } } }
        }),
        ["a.xlsx:Data"] = Workbook(),
        ["v4.mat:A"] = File.ReadAllBytes(BinaryArrayTests.Sample("v4.mat")),
        ["nested.mat:run.tank.A"] = File.ReadAllBytes(BinaryArrayTests.Sample("nested.mat")),
        ["nested.mat:cells{1}"] = File.ReadAllBytes(BinaryArrayTests.Sample("nested.mat")),
        ["nested.mat:frames(1).meas"] = File.ReadAllBytes(BinaryArrayTests.Sample("nested.mat")),
        ["nested73.mat:cells{1}"] = File.ReadAllBytes(BinaryArrayTests.Sample("nested73.mat")),
        ["nested73.mat:frames(1).meas"] = File.ReadAllBytes(BinaryArrayTests.Sample("nested73.mat")),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    public static byte[] Gzipped(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_gives_its_matrix(string name)
    {
        Matrix matrix = Read(Files[name], name).ToMatrix();

        Assert.Equal(2, matrix.Rows);
        Assert.Equal(Entries, matrix.Values);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Damaged_files_end_in_a_result_or_a_clear_error(string name)
    {
        (string file, string variable) = ArrayFile.Split(name);
        await Mutations.EndInResultOrClearErrorUnderMemoryCap(Files[name], 400, file, variable);
    }

    [Fact]
    public void Packed_text_that_is_cut_off_is_never_a_shorter_table()
    {
        byte[] whole =
            Gzipped(Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(0, 300).Select(k => Math.Sin(k)))));

        Assert.All(Enumerable.Range(3, whole.Length - 3),
            length => Assert.Throws<InputException>(() => Read(whole[..length], "a.gz")));
    }

    [Theory]
    [InlineData("nested.mat:cells")]
    [InlineData("nested.mat:frames")]
    [InlineData("nested73.mat:cells")]
    [InlineData("nested73.mat:frames")]
    public void Cells_and_struct_arrays_are_stacks_of_frames(string name)
    {
        NumericArray stack = Read(Files[name.Split(':')[0] + ":cells{1}"], name, Expectation.Frames);

        Assert.Equal([2, 3, 2], stack.Shape);
        Assert.Equal([1.5, 4, -2, 0, 3, -6.25, 3, 8, -4, 0, 6, -12.5], stack.Values);
    }

    [Fact]
    public void An_array_that_is_picked_among_several_is_named()
    {
        byte[] file = Hdf5(
            new H5File { ["t"] = new[] { 1.0, 2 }, ["data"] = new H5Group { ["L"] = new[,] { { 1f, 2 }, { 3, 4 } } } });

        NumericArray square = Read(file, "a.h5", Expectation.Square);

        Assert.Equal([1, 2, 3, 4], square.Values);
        Assert.Contains("/data/L was read", Assert.Single(square.Notes));
        Assert.Contains("Name one, as in two.npy:1",
            Assert.Throws<InputException>(() => Read([.. Npy, .. Npy], "two.npy")).Message);
    }

    [Fact]
    public void A_large_dataset_is_read_in_slabs_that_join_up()
    {
        int[] numbers = [.. Enumerable.Range(0, 5000 * 256)];
        byte[] file =
            Hdf5(new H5File { ["v"] = new H5Dataset<int[]>(numbers, chunks: [1, 300, 100], fileDims: [1, 5000, 256]) });

        Assert.True(Read(file, "a.h5").Values.SequenceEqual(numbers.Select(k => (double)k)));
    }

    private static NumericArray Read(byte[] bytes, string name, Expectation expected = Expectation.Table) =>
        ArrayFile.Decode(bytes, name.Split(':')[0], name.Split(':').ElementAtOrDefault(1), expected);

    private static byte[] Hdf5(H5File file)
    {
        using var bytes = new MemoryStream();
        file.Write(bytes);
        return bytes.ToArray();
    }

    private static byte[] Zipped(params (string Name, byte[] Bytes)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] contents) in entries)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(contents);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>A sheet of notes, and one with a title above its numbers.</summary>
    private static byte[] Workbook()
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static byte[] Sheet(string rows) => Encoding.UTF8.GetBytes($"""
            <worksheet xmlns="{Main}"><sheetData>
            <row r="1"><c r="A1" t="inlineStr"><is><t>Tank 2</t></is></c></row>{rows}</sheetData></worksheet>
            """);
        static string Cell(int i, int j) => $"<c r='{"BCD"[j]}{i + 3}'><v>{Entries[3 * i + j]}</v></c>";
        static string Row(int i) => $"<row r='{i + 3}'>{Cell(i, 0)}{Cell(i, 1)}{Cell(i, 2)}</row>";
        string Link(int k) =>
            $"<Relationship Id=\"r{k}\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet{k}.xml\"/>";
        return Zipped(
            ("xl/workbook.xml", Encoding.UTF8.GetBytes($"<workbook xmlns=\"{Main}\" xmlns:r=\"{Links}\"><sheets>"
                + "<sheet name=\"Notes\" sheetId=\"1\" r:id=\"r1\"/><sheet name=\"Data\" sheetId=\"2\" "
                + "r:id=\"r2\"/></sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels", Encoding.UTF8.GetBytes(
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + $"{Link(1)}{Link(2)}</Relationships>")),
            ("xl/worksheets/sheet1.xml", Sheet("")),
            ("xl/worksheets/sheet2.xml", Sheet(Row(0) + Row(1))));
    }
}
