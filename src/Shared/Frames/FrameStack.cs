using System.Numerics;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Frames;

/// <summary>
/// The frames of one array, read in one way. They stay where the file put them, and each becomes a real matrix of
/// measurements × injections when it is asked for.
/// </summary>
internal sealed record FrameStack(StoredArray Stored, FrameCut Cut, Listing Listing, MeasurementProtocol Protocol)
{
    private const int Sampled = 8;

    /// <summary>A value's own phase is noise if it is smaller than this share of the median.</summary>
    private const double Faint = 0.1;

    public int Count => Cut.Count;

    public bool IsComplex => Cut.Array.Imaginary is not null;

    /// <summary>For each value, the unit phasor along which it is taken; null for the real part.</summary>
    public Complex[]? Phases { get; init; }

    /// <summary>For each value 1, −1, or NaN to leave it out; null for all 1.</summary>
    public Matrix? Signs { get; init; }

    public Matrix this[int frame]
    {
        get
        {
            var values = new Matrix(Protocol.Channels, Protocol.Injections);
            Array.Fill(values.Values, double.NaN);
            (NumberList real, NumberList? imaginary, int[] places) =
                (Cut.Array.Real, Cut.Array.Imaginary, Listing.Places);
            for (int k = 0; k < places.Length; k++)
            {
                (int place, int at) = (places[k], frame * Cut.Stride + Cut.Offsets[k]);
                if (place < 0)
                    continue;
                double value = Phases is null || imaginary is null
                    ? real[at]
                    : real[at] * Phases[place].Real + imaginary[at] * Phases[place].Imaginary;
                values.Values[place] = Signs is null ? value : Signs.Values[place] * value;
            }

            return values;
        }
    }

    /// <summary>So many indices, spread evenly from the first to the last.</summary>
    public static IEnumerable<int> Spread(int count, int most) =>
        Enumerable.Range(0, Math.Min(count, most))
            .Select(k => count <= most ? k : (int)((count - 1L) * k / (most - 1)));

    /// <summary>The mean of a few frames, less any that are all zeros, as a dropped one is.</summary>
    public Matrix Sample()
    {
        Matrix[] frames = [.. Spread(Count, Sampled).Select(k => this[k])];
        return FrameAverage.Of(frames.Where(frame => frame.Values.Any(v => Math.Abs(v) > 0)).DefaultIfEmpty(frames[0]))
            .Mean;
    }

    /// <summary>
    /// Complex values, taken in their own phase. Each channel may shift that by itself, so each value has its own,
    /// unless the values share an unknown ground.
    /// </summary>
    public FrameStack InOwnPhase()
    {
        if (!IsComplex)
            return this;
        double[] Part(Complex axis)
        {
            Matrix part =
                (this with { Phases = [.. Enumerable.Repeat(axis, Protocol.Channels * Protocol.Injections)] }).Sample();
            return Protocol.IsGrounded ? Protocol.Degrounded(part, Protocol.Undriven(part)).Values : part.Values;
        }

        Complex[] values = [.. Part(Complex.One).Zip(Part(Complex.ImaginaryOne), (x, y) => new Complex(x, y))];
        Complex[] known = [.. values.Where((z, k) => z.Magnitude > 0 && Protocol.IsJudged(k))];

        // Squaring makes opposite signs agree.
        Complex common = Complex.FromPolarCoordinates(
            1, known.Aggregate(Complex.Zero, (sum, z) => sum + z * z / z.Magnitude).Phase / 2);
        double faint = Protocol.IsGrounded ? double.PositiveInfinity : Faint * known.Select(z => z.Magnitude).Median();
        return this with
        {
            Phases = [.. values.Select(
                z => z.Magnitude > faint ? z / Math.CopySign(z.Magnitude, (z / common).Real) : common)],
        };
    }
}
