using System.Runtime.InteropServices;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Evaluations;
using EitCluster.Coordinator.Results;
using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using EitCluster.Tests.Reading.Arrays;

namespace EitCluster.Tests.Evaluation;

public sealed class EvaluateCommandTests : IDisposable
{
    public const string TwoDisks = """
        [mesh]
        nodes = 600
        [currents]
        frequencies = 3
        [[pixel]]
        name = "left"
        shape = "disk"
        center = [-0.4, 0]
        radius = 0.2
        conductivity = { law = "uniform", min = 0.5, max = 4 }
        [[pixel]]
        shape = "disk"
        center = [0, 0.5]
        radius = 0.1
        conductivity = 3
        [[pixel]]
        name = "right"
        shape = "disk"
        center = [0.4, 0]
        radius = 0.2
        conductivity = { law = "lognormal", mu = 1, sigma = 0.2 }
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(9, 11)]
    [InlineData(0.999, 1.002)]
    public void A_disk_has_its_closed_form_from_plastic_to_metal_whatever_its_law(double min, double max)
    {
        string study = $$"""
            [currents]
            frequencies = 8
            [solver]
            kind = "reduced"
            [[pixel]]
            shape = "disk"
            center = [0.35, 0.2]
            radius = 0.25
            conductivity = { law = "uniform", min = {{min}}, max = {{max}} }
            """;
        double[] values = [1e-3, 0.5, 1.001, 10, 1e3];

        double[] maps = Evaluate(study, folder.Write("v.csv", string.Join('\n', values)));

        Assert.All(maps.Chunk(16 * 16).Zip(values), pair => Assert.InRange(
            new Matrix(16, 16, pair.First).ErrorFrom(DiskInclusion.Map(Bodies.Lesion.Center, 0.25, pair.Second, 8)), 0,
                1e-5));
        Assert.Equal(values.Length * 16 * 16, maps.Length);
    }

    [Fact]
    public void Neither_the_format_nor_the_threads_change_a_bit_or_the_order_of_the_rows()
    {
        Matrix values = Matrix.Create(101, 2, (i, j) => 0.25 + 0.07 * i + j);
        NpyFile.Write(folder["v.npy"], values);
        CsvFile.Write(folder["v.csv"], values);

        double[] streamed = Evaluate(TwoDisks, folder["v.npy"], threads: 3);

        Assert.Equal(Evaluate(TwoDisks, folder["v.csv"], threads: 1), streamed);
        Assert.Contains("'shape': (101, 6, 6)", File.ReadAllText(folder["out/" + MapFile.Name])[..128]);
        Assert.All(Enumerable.Range(1, 100), row => Assert.True(streamed[36 * row] < streamed[36 * (row - 1)]));
    }

    [Theory]
    [InlineData("2.5,3\n2.5,-1\n", "row 2: value 2, the conductivity of pixel \"right\", is -1")]
    [InlineData("2.5,3\n2.5,3\n0,3\n", "row 3: value 1, the conductivity of pixel \"left\", is 0")]
    [InlineData("2.5,3\nNaN,3\n", "row 2: value 1, of pixel \"left\", is missing")]
    [InlineData("2.5,3\n1e13,3\n", "row 2: value 1, the conductivity of pixel \"left\", is 1E+13, past the limit")]
    [InlineData("inf,3\n2,3\n2,4\n", "v.csv:1: \"inf\" in column 1")]
    [InlineData("2,3\n2,4\n#DIV/0!,#DIV/0!\n", "v.csv:3: \"#DIV/0!\" in column 1")]
    [InlineData("left,right\nabout 2,3\n2,4\n2,5\n", "v.csv:2: \"about 2\" in column 1")]
    [InlineData("2.5,3\n2.5,4\n2.5,high\n", "v.csv:3: \"high\" in column 2")]
    [InlineData(
        "2.5,3,4\n2.5,3,4\n", "2×3, but each row needs the study's 2 variables: \"left\", \"right\". Transpose")]
    public void A_faulty_row_is_refused_by_its_number_and_nothing_is_written(string values, string cause)
    {
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Evaluate(TwoDisks, folder.Write("v.csv", values))).Message);
        Assert.False(Directory.Exists(folder["out"]));
    }

    [Fact]
    public void An_infinity_in_a_file_that_is_read_whole_is_refused_by_its_row_too()
    {
        NpyFile.Write(folder["v.npy"], new Matrix(3, 2, [1, 2, 3, double.PositiveInfinity, 5, 6]));
        File.WriteAllBytes(folder["v.gz"], ContainerTests.Gzipped(File.ReadAllBytes(folder["v.npy"])));

        Assert.Contains(
            "row 2: value 2", Assert.Throws<InputException>(() => Evaluate(TwoDisks, folder["v.gz"])).Message);
    }

    [Theory]
    [InlineData("left,right\n0.5,3\n1.5,4")]
    [InlineData("Right, LEFT\n3,0.5\n4,1.5")]
    [InlineData(",right,other\n0,3,0.5\n1,4,1.5")]
    [InlineData("b,a\n0.5,3\n1.5,4\nmean,3.5")]
    public void A_column_under_a_pixels_name_is_that_pixels(string values) => Assert.Equal(
        Evaluate(TwoDisks, folder.Write("plain.csv", "0.5,3\n1.5,4")),
        Evaluate(TwoDisks, folder.Write("named.csv", values)));

    [Theory]
    [InlineData(2)]
    [InlineData(null)]
    public void A_fields_coefficients_keep_their_order_round_a_named_column(int? terms)
    {
        Study study = StudyReader.Read(folder.Write("study.toml", TwoDisks));
        var field = new LogNormalFieldLaw(0, 1, new Covariance(default, 0.2, terms));
        study = study with { Pixels = [study.Pixels[0] with { Law = field }, .. study.Pixels.Skip(1)] };
        List<string> warnings = [];

        Matrix rows = CaseColumns.Read(folder.Write("v.csv", "right,x1,x2\n3.5,-1,2"), study, warnings.Add);

        Assert.Equal([-1, 2, 3.5], rows.Values);
        Assert.Contains("by their names", Assert.Single(warnings));
    }

    [Fact]
    public void Output_that_cannot_fit_the_disk_is_refused() => Assert.Contains(
        "GB free", Assert.Throws<InputException>(() => MapFile.RequireRoom(folder["a/b"], 1L << 40, 100)).Message);

    private double[] Evaluate(string study, string values, int threads = 2)
    {
        EvaluateCommand.Run(folder.Write("study.toml", study), values, folder["out"], threads, TextWriter.Null);
        return [.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(folder["out/" + MapFile.Name]).AsSpan(128))];
    }
}
