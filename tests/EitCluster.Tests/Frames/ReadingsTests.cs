using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Tests.Instruments;
using static EitCluster.Tests.Detection.Phantoms;

namespace EitCluster.Tests.Frames;

/// <summary>What users get wrong most, on a tank with 16 measurements and 24 injections.</summary>
public class ReadingsTests
{
    private static readonly SimulatedTank Tank = SimulatedTank.Adjacent(16) with
    {
        Currents =
            MeasurementProtocol.Pairs(16, Enumerable.Range(0, 24).Select(j => (j % 16, (j + (j < 16 ? 1 : 8)) % 16))),
    };

    private static readonly Measurements Sound = Tank.Measure([new(Round(0.4, 0.3, 0.25), 1e-4)], seed: 1);
    private static readonly Matrix Map = EmptyTank.Nominal(Sound.Body).Map;

    private readonly Remarks warnings = [];

    private static Matrix Frame => Sound.Frames[0].Values;

    [Fact]
    public void A_vector_column_by_column_and_several_side_by_side_are_frames()
    {
        double[] vector = Frame.Transpose().Values;

        Readings readings = Read(Matrix.Create(vector.Length, 3, (k, frame) => vector[k] + (frame - 1) * 0.01));

        Assert.Equal(3, readings.Frames);
        Assert.InRange((readings.Change - Read(Frame).Change).FrobeniusNorm, 0, 1e-12);
        Assert.All(readings.Variances.Values, variance => Assert.Equal(1e-4 / 3, variance, 1e-12));
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_value_that_one_frame_lacks_is_averaged_over_the_others()
    {
        var average = FrameAverage.Of([new(1, 3, [1, double.NaN, double.NaN]), new(1, 3, [3, 5, double.NaN])]);

        Assert.Equal([2, 5, double.NaN], average.Mean.Values);
    }

    [Theory]
    [InlineData("transposed", "is transposed")]
    [InlineData("row by row", "stored row by row")]
    [InlineData("negated", "opposite sign")]
    [InlineData("rotating", "rotating order")]
    public void What_can_mean_only_one_thing_is_put_right_with_a_warning(string mistake, string warning)
    {
        Readings readings = Read(Spoilt(mistake));

        Assert.Contains(warning, Assert.Single(warnings));
        Assert.Equal(Read(Frame).Change.Values, readings.Change.Values);
    }

    [Theory]
    [InlineData("cropped", "the shape is 15×24, but 16 measurements × 24 injections")]
    [InlineData("reversed", "in reversed order")]
    [InlineData("shifted", "shifted by 1")]
    [InlineData("shuffled", "another measurement order")]
    [InlineData("difference", "voltages and not differences")]
    [InlineData("millivolts", "same unit")]
    [InlineData("zeros", "every value is zero")]
    [InlineData("missing", "only 0 values are known")]
    public void Other_mistakes_are_refused_by_name(string mistake, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(Spoilt(mistake))).Message;

        Assert.StartsWith("frame: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Magnitudes_get_their_signs_wherever_an_object_cannot_turn_them()
    {
        var waves = new SimulatedTank(CurrentPatterns.Trigonometric(16).Slice(.., ..6), Tank.Pattern) { Flaws = 0 };
        Measurements exact = waves.Measure([new(Round(0.4, 0.3, 0.25), 1e-4)], seed: 1);
        (Matrix signed, Matrix empty) = (exact.Frames[0].Values, exact.References[0].Values);
        exact = exact with { Frames = [new("frame", Matrix.Create(16, 6, (m, j) => Math.Abs(signed[m, j])))] };

        Matrix change = Readings.Of(exact, new NominalTank(ProtocolCheck.Read(exact, warnings), Map), warnings).Change;

        Assert.Contains("holds magnitudes", Assert.Single(warnings));
        Assert.All(
            change.Values.Zip((signed - empty).Values), pair => Assert.True(!(Math.Abs(pair.First - pair.Second) > 0)));
        Assert.InRange(change.Values.Count(double.IsNaN), 1, 47);
    }

    [Fact]
    public void A_good_instruments_frame_given_as_the_reference_gets_a_warning()
    {
        Measurements good = (Tank with { Flaws = 0.2 }).Measure([new(Round(0.4, 0.3, 0.25), 1e-4)], seed: 1);

        Read(good.References[0].Values, reference: good.Frames[0].Values);

        Assert.Contains("swapped", Assert.Single(warnings));
    }

    [Fact]
    public void Transposed_currents_are_put_right_with_a_warning()
    {
        MeasurementProtocol protocol = ProtocolCheck.Read(WithCurrents(Tank.Currents.Transpose()), warnings);

        Assert.Equal(Tank.Currents.Values, protocol.Currents.Values);
        Assert.StartsWith("currents is transposed", Assert.Single(warnings));
    }

    [Fact]
    public void Currents_that_do_not_sum_to_zero_or_fit_the_electrodes_are_refused()
    {
        string Refusal(Matrix currents) =>
            Assert.Throws<InputException>(() => ProtocolCheck.Read(WithCurrents(currents), warnings)).Message;
        Matrix star = MeasurementProtocol.Pairs(16, Enumerable.Range(0, 16).Select(j => (0, Math.Max(j, 1))));
        Matrix sources = Matrix.Create(16, 24, (l, j) => Math.Max(0, Tank.Currents[l, j]));

        Assert.Contains("do not sum to zero", Refusal(sources));
        Assert.Contains("the array is transposed", Refusal(star.Transpose()));
        Assert.Contains("there are 16 electrodes", Refusal(Tank.Currents.Slice(1.., ..)));
        Assert.Contains("past the limit", Refusal(Matrix.Create(16, 3000, (l, j) => Tank.Currents[l, j % 24])));
    }

    [Theory]
    [InlineData("reads zero")]
    [InlineData("is grounded")]
    [InlineData("floats")]
    [InlineData("carries no current")]
    public void A_dead_electrode_is_named_and_left_out(string fault)
    {
        var random = new Random(1);
        double[] potentials = [.. (Map * Tank.Currents).Row(5)];
        Matrix Dead(Matrix values) => Matrix.Create(16, 24, (m, j) => fault switch
        {
            "reads zero" => Tank.Pattern[5, m] != 0 ? 0 : values[m, j],
            "is grounded" => values[m, j] - Tank.Pattern[5, m] * (potentials[j] + 0.5) / SimulatedTank.Conductivity,
            "floats" => values[m, j] + Tank.Pattern[5, m] * 5 * (random.NextDouble() - 0.5),
            _ => Tank.Currents[5, j] != 0 ? 1e-3 * random.NextDouble() : values[m, j],
        });

        Readings readings = Read(Dead(Frame), Dead(Sound.References[0].Values));

        Assert.StartsWith("electrode 6 seems dead in the reference", Assert.Single(warnings));
        Assert.All([readings.Change[4, 10], readings.Change[10, 5]], value => Assert.Equal(double.NaN, value));
    }

    [Theory]
    [InlineData(1e-4, 0.72, 0.25)]
    [InlineData(1e3, 0.72, 0.25)]
    [InlineData(1e3, 0.1, 0.7)]
    [InlineData(1e-4, 0.1, 0.7)]
    public void A_target_at_the_wall_or_one_that_fills_the_tank_is_no_mistake(double ratio, double x, double radius)
    {
        Measurements measured = Tank.Measure([new(Round(x, 0, radius), ratio)], seed: 2);

        Read(measured.Frames[0].Values, measured.References[0].Values);

        Assert.Empty(warnings);
    }

    [Fact]
    public void Far_values_that_drown_in_noise_make_no_electrode_dead()
    {
        Measurements many = (SimulatedTank.Adjacent(96) with { Flaws = 0.3, Noise = 2e-3 }).Measure([], seed: 3);

        Readings.Of(
            many, new NominalTank(ProtocolCheck.Read(many, warnings), EmptyTank.Nominal(many.Body).Map), warnings);

        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(5002)] // The common mode cancels the far values of one measurement in the reference.
    [InlineData(5181)] // It outweighs them in several.
    [InlineData(5099)] // An object makes one measurement like its neighbour.
    public void A_sound_tank_with_unequal_gains_has_no_dead_electrode_and_no_exchanged_rows(int seed)
    {
        Measurements measured = SimulatedTank.Misdescribed(seed).Measured;

        Readings.Of(measured, new NominalTank(ProtocolCheck.Read(measured, warnings), Map), warnings);

        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("measurement", 4, 5)]
    [InlineData("measurement", 2, 7, 11)]
    [InlineData("injection", 3, 6)]
    [InlineData("injection", 9, 12, 15)]
    public void Rows_in_each_others_places_are_named_though_the_common_mode_hides_them(string kind, params int[] cycle)
    {
        Measurements measured = SimulatedTank.Misdescribed(5002).Measured;
        int From(int k) => Array.IndexOf(cycle, k + 1) is >= 0 and var at ? cycle[(at + 1) % cycle.Length] - 1 : k;
        StoredArray[] Moved(IReadOnlyList<StoredArray> arrays) => [new("moved", Matrix.Create(16, 16, (m, j) =>
            kind == "injection" ? arrays[0].Values[m, From(j)] : arrays[0].Values[From(m), j]))];
        measured = measured with { References = Moved(measured.References), Frames = Moved(measured.Frames) };

        var refusal = Assert.Throws<InputException>(() =>
            Readings.Of(measured, new NominalTank(ProtocolCheck.Read(measured, warnings), Map), warnings));

        Assert.Contains($"{kind} {cycle[0]} are those of {kind} {cycle[1]}", refusal.Message);
    }

    private static Measurements WithCurrents(Matrix currents) => Sound with { Currents = new("currents", currents) };

    private static Matrix Spoilt(string mistake) => mistake switch
    {
        "transposed" => Frame.Transpose(),
        "row by row" => new Matrix(16 * 24, 1, Frame.Values),
        "negated" => -1 * Frame,
        "cropped" => Frame.Slice(1.., ..),
        "reversed" => Matrix.Create(16, 24, (m, j) => Frame[15 - m, j]),
        "shifted" => Matrix.Create(16, 24, (m, j) => Frame[(m + 1) % 16, j]),
        "rotating" => Matrix.Create(16, 24, (m, j) => Frame[(m + j) % 16, j]),
        "shuffled" => Matrix.Create(16, 24, (m, j) => Frame[(5 * m + 3) % 16, j]),
        "difference" => Frame - Sound.References[0].Values,
        "millivolts" => 1000 * Frame,
        "zeros" => 0 * Frame,
        _ => double.NaN * Frame,
    };

    private Readings Read(Matrix frame, Matrix reference = null) => Readings.Of(
        Sound with
        {
            References = [new("empty", reference ?? Sound.References[0].Values)],
            Frames =
            [new("frame", frame)]
        },
        new NominalTank(ProtocolCheck.Read(Sound, warnings), Map),
        warnings);
}
