using System.Numerics;
using System.Text;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Tests.Instruments;

namespace EitCluster.Tests.Frames;

/// <summary>
/// The ways in which one measurement by 16 adjacent pairs may be stored. Each must give the same change.
/// </summary>
public class ArrangementTests
{
    private static readonly Measurements Sound = (SimulatedTank.Adjacent(16) with { Flaws = 0.3, Noise = 1e-4 })
        .Measure([new(new Disk(new Point(0.4, 0.3), 0.25), 1e-4)], seed: 1);

    private static readonly Matrix Map = EmptyTank.Nominal(Sound.Body).Map;
    private static readonly Matrix Empty = Sound.References[0].Values, Filled = Sound.Frames[0].Values;

    /// <summary>More for distant pairs, and another for every value.</summary>
    private static readonly Matrix Gains =
        Matrix.Create(16, 16, (m, j) => (1.2 + Math.Sin(7 * m + 3 * j * j) / 2) / Math.Abs(Empty[m, j]));

    private static readonly Dictionary<string, Func<Matrix, NumericArray>> Forms = new()
    {
        ["208 in fixed order"] = v => Vector(Listed(v, (m, _) => m)),
        ["208 in rotating order"] = v => Vector(Listed(v, (m, j) => m + j)),
        ["13 by 16, rotating"] = v => NumericArray.Of(new Matrix(16, 13, Listed(v, (m, j) => m + j)).Transpose()),
        ["256 in rotating order"] = v => Of((m, j) => v[(m + j) % 16, j]),
        ["zeros on driven pairs"] = v => Of((m, j) => IsDriven(m, j) ? 0 : v[m, j]),
        ["magnitudes"] = v => Of((m, j) => IsDriven(m, j) ? 0 : Math.Abs(v[m, j])),
        ["clipped"] = v => Of((m, j) => IsDriven(m, j) ? Math.CopySign(0.5, v[m, j]) : v[m, j]),
        ["one pair reversed"] = v => Of((m, j) => m == 5 ? -v[m, j] : v[m, j]),
        ["one injection reversed"] = v => Of((m, j) => j == 9 ? -v[m, j] : v[m, j]),
        ["complex"] = v =>
            Of((m, j) => v[m, j] * Phase(m).Real) with { Imaginary = Of((m, j) => v[m, j] * Phase(m).Imaginary).Real },
        ["16 frames along the first axis"] = v => Stack(v, (k, m, j) => (k, m, j)),
        ["16 frames along the second"] = v => Stack(v, (m, k, j) => (k, m, j)),
        ["16 frames along the third"] = v => Stack(v, (m, j, k) => (k, m, j)),
        ["blocks"] = v => Text(Rows(v) + "\n" + Rows(v)),
        ["a time column"] = v =>
            Text($"0,{string.Join(',', v.Transpose().Values)}\n0.05,{string.Join(',', v.Transpose().Values)}"),
        ["a header 0"] = v => Text($"0\n{string.Join('\n', v.Transpose().Values)}"),
        ["four electrodes"] = v =>
            Text("M,N,A,B,U\n" + string.Join('\n', Enumerable.Range(0, 256).Select(k => (m: k * 7 % 16, j: k / 16))
            .Select(at => $"{(at.m + 1) % 16 + 1},{at.m + 1},{at.j + 1},{(at.j + 1) % 16 + 1},{-v[at.m, at.j]}"))),
    };

    private static readonly Dictionary<string, Func<Matrix, NumericArray>> Mistakes = new()
    {
        ["backwards from each injection"] = v => Vector(Listed(v, (m, j) => 16 + j - m)),
        ["reversed"] = v => Of((m, j) => v[15 - m, j]),
        ["shifted"] = v => Of((m, j) => v[(m + 1) % 16, j]),
        ["shuffled"] = v => Vector(Listed(v, (m, j) => 5 * m + 3 * j)),
    };

    private readonly Remarks warnings = [];

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public static TheoryData<string> MistakeNames => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_same_change_and_says_what_was_done(string form)
    {
        AssertChange(Filled - Empty, Read(Forms[form], Empty, Filled));
        Assert.Equal(form == "four electrodes", !warnings.Any());
    }

    [Theory]
    [InlineData("208 in fixed order")]
    [InlineData("208 in rotating order")]
    [InlineData("magnitudes")]
    public void Unequal_gains_hide_no_right_order(string form) =>
        AssertChange((Filled - Empty).Scaled(Gains), Read(Forms[form], Empty.Scaled(Gains), Filled.Scaled(Gains)));

    [Theory]
    [MemberData(nameof(MistakeNames))]
    public void A_wrong_order_is_refused_with_or_without_gains_unless_the_check_is_off(string mistake)
    {
        Assert.Contains("order", Assert.Throws<InputException>(() => Read(Mistakes[mistake], Empty, Filled)).Message);
        Assert.Contains("order", Assert.Throws<InputException>(
            () => Read(Mistakes[mistake], Empty.Scaled(Gains), Filled.Scaled(Gains))).Message);

        Read(Mistakes[mistake], Empty, Filled, new ProtocolSettings(Skip: 0, Check: false));
        Assert.Contains(warnings, warning => warning.Contains("check is false"));
    }

    [Fact]
    public void Two_measurements_in_each_others_places_are_named() => Assert.Contains(
        "measurement 4 are those of measurement 10",
        Assert.Throws<InputException>(() => Read(v => Of((m, j) => v[m == 3 ? 9 : m == 9 ? 3 : m, j]), Empty, Filled))
            .Message);

    [Theory]
    [InlineData(2, "Rotating", "skip = 0")]
    [InlineData(0, "Fixed", "rotating order")]
    public void A_stated_protocol_that_the_values_contradict_is_refused(int skip, string order, string cause)
    {
        var stated = new ProtocolSettings(skip, Order: Enum.Parse<ValueOrder>(order));

        Assert.Contains(cause,
            Assert.Throws<InputException>(() => Read(Forms["208 in rotating order"], Empty, Filled, stated)).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(15)]
    public void An_empty_row_is_a_dead_channel_if_the_shape_needs_it(int row)
    {
        string[] rows = Rows(Filled).Split('\n');
        rows[row] = new string(',', 15);

        Readings readings = Read(Sound with { Frames = [new("frame", Text(string.Join('\n', rows)))] });

        Assert.Equal(Of((m, j) => m == row ? double.NaN : Filled[m, j] - Empty[m, j]).Values, readings.Change.Values);
    }

    [Fact]
    public void Frames_can_be_chosen_for_the_reference_and_for_the_image_and_a_dropped_one_is_missing()
    {
        Measurements run = Sound with
        {
            References = [],
            Frames = [.. ((Matrix[])[Empty, Empty, Filled, Empty]).Select(frame => new StoredArray("frame", frame))],
            ReferenceFrames = new FrameRange(1, 2, "reference_frames"),
        };
        StoredArray dropping = new("frames", MatrixForms.FromRows([Filled.Transpose().Values, new double[256]]));

        AssertChange(0.5 * (Filled - Empty), Read(run));
        AssertChange(Filled - Empty, Read(run with { UseFrames = new FrameRange(3, 3, "use_frames") }));
        AssertChange(Filled - Empty, Read(Sound with { Frames = [dropping] }));
        Assert.Contains("only 4",
            Assert.Throws<InputException>(() => Read(run with { UseFrames = new FrameRange(3, 5, "") })).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void Currents_may_be_a_list_of_pairs(int first)
    {
        string pairs = "source,sink\n" + string.Join(
            '\n', Enumerable.Range(0, 16).Select(l => $"{l + first},{(l + 1) % 16 + first}"));
        NumericArray list = ArrayFile.Decode(Encoding.UTF8.GetBytes(pairs), "pairs.csv", expected: Expectation.Pattern);

        Assert.Equal(Sound.Currents.Values.Values,
            ProtocolCheck.Read(Sound with { Currents = new("pairs", list) }, warnings).Currents.Values);
        Assert.Equal(1 - first, warnings.Count());
    }

    private static bool IsDriven(int m, int j) => (m - j + 17) % 16 <= 2;

    private static Complex Phase(int channel) => Complex.FromPolarCoordinates(1, 0.8 + channel / 30.0);

    private static NumericArray Of(Func<int, int, double> value) => NumericArray.Of(Matrix.Create(16, 16, value));

    private static NumericArray Vector(double[] values) => NumericArray.Of(values.AsColumn());

    private static NumericArray Text(string text) =>
        ArrayFile.Decode(Encoding.UTF8.GetBytes(text), "v.csv", expected: Expectation.Frames);

    private static string Rows(Matrix values) =>
        string.Concat(values.Values.Chunk(16).Select(row => string.Join(',', row) + "\n"));

    private static double[] Listed(Matrix values, Func<int, int, int> channel) =>
        [.. from j in Enumerable.Range(0, 16)
            from m in Enumerable.Range(0, 16).Select(k => channel(k, j) % 16)
            where !IsDriven(m, j)
            select values[m, j]];

    private static NumericArray Stack(Matrix values, Func<int, int, int, (int Frame, int M, int J)> axes) => new(
        [16, 16, 16],
        NumberList.Of([.. Enumerable.Range(0, 4096).Select(k => axes(k / 256, k / 16 % 16, k % 16))
            .Select(at => values[at.M, at.J])]),
        ColumnMajor: false);

    private static void AssertChange(Matrix expected, Readings readings) => Assert.All(
        Enumerable.Range(0, 256).Where(k => !IsDriven(k / 16, k % 16)),
        k => Assert.Equal(expected.Values[k], readings.Change.Values[k], 1e-10));

    private Readings Read(Func<Matrix, NumericArray> form, Matrix reference, Matrix frame, ProtocolSettings stated =
        null) => Read(Sound with
        {
            Currents = null,
            Pattern = null,
            References = [new("empty", form(reference))],
            Frames = [new("frame", form(frame))],
            Protocol = stated ?? new ProtocolSettings(Skip: 0),
        } is var own && FourElectrodeTable.Of(own.Frames[0], 16) is null
        ? own : own with { Currents = Sound.Currents, Pattern = Sound.Pattern });

    private Readings Read(Measurements measurements) =>
        Readings.Of(measurements, new NominalTank(ProtocolCheck.Read(measurements, warnings), Map), warnings);
}
