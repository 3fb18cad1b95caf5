using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>The reasons not to take a tank's inclusions at their word. Each names its own cause.</summary>
internal static class TankDoubts
{
    /// <summary>A change with this many times the noise's power is no noise.</summary>
    private const double BeyondNoise = 3;

    /// <summary>Outlines that leave this share of the change, beyond its noise, explain it badly.</summary>
    private const double BadlyExplained = 0.03;

    /// <summary>
    /// Below this <see cref="ChangeConsistency.Violation"/>, a variation is the body's and not the instrument's.
    /// </summary>
    private const double Bodily = 0.5;

    /// <summary>Why the outlines do not tell what changed; null if they do.</summary>
    public static string? Verdict(TankFit fit)
    {
        const string Look = "Look at the image that assumes no shape, at the top of the report.";
        if (fit.Result.Found.Count == 0)
        {
            return fit.Signal < BeyondNoise ? null
                : $"the frames differ from the reference by {Math.Sqrt(fit.Signal):F0} times their noise, but no "
                    + $"inclusion explains that. {Look}";
        }

        return fit.Left < BeyondNoise || fit.LeftShare <= BadlyExplained ? null
            : $"the outlines explain the data badly: they leave {100 * Math.Sqrt(Math.Min(1, fit.LeftShare)):F0}% "
                + "of the change, beyond its noise and drift, so their number and shapes are not to be trusted. "
                + Look;
    }

    public static string Film(FoundInclusion film) =>
        $"a thin {(film.Ratio < 1 ? "resistive" : "conductive")} layer lies on the wall near "
        + $"({string.Join(", ", film.Outline.Centroid.Coordinates(film.Outline.Dimension).Select(x => $"{x:G3}"))}), "
        + $"as from {(film.Ratio < 1 ? "bubbles" : "salt that has sunk")} or a contact that has changed. It was "
        + "allowed for, and is not counted as an object.";

    /// <summary>Whether the frames differ among themselves by more than noise.</summary>
    public static bool Vary(Readings readings, NominalTank tank)
    {
        if (readings.Frames < 2)
            return false;
        Matrix mean = readings.Reference + readings.Change;
        int[] places = [.. FrameStack.Spread(readings.Frames, 12)];
        Matrix Frame(int place) => readings.Frame(readings.Used[place]);
        Matrix[] frames = [.. places.Select(Frame)];
        var consistency = new ChangeConsistency(tank);
        double Size(Matrix frame, Matrix from) =>
            consistency.WithoutDrift(frame, from).Values.Where(double.IsFinite).Sum(x => x * x);
        double spread = frames.Sum(frame => Size(frame, mean));
        if (spread <= 1e-16 * frames.Length * mean.Values.Where(double.IsFinite).Sum(x => x * x))
            return false;

        // Noise breaks reciprocity, and owes nothing to the frame before.
        return consistency.Violation(mean, frames) is { } violation
            ? violation < Bodily
            : readings.Frames >= 8 && places.Sum(k => Size(Frame(k), Frame(k == 0 ? 1 : k - 1))) < spread / 2;
    }

    /// <summary>
    /// Whether turning the ring by half, or mirroring it, turns every pattern into itself or its negative.
    /// </summary>
    public static bool CannotTellSides(MeasurementProtocol protocol)
    {
        int n = protocol.Electrodes;
        IEnumerable<Func<int, int>> moves =
            Enumerable.Range(0, n).Select(axis => (Func<int, int>)(l => (axis - l + n) % n));
        bool Keeps(Func<int, int> move, int sign, Matrix patterns) =>
            (Matrix.Create(n, patterns.Columns, (l, j) => sign * patterns[move(l), j]) - patterns)
                .FrobeniusNorm < 0.01 * patterns.FrobeniusNorm;
        return (n % 2 == 0 ? moves.Append(l => (l + n / 2) % n) : moves).Any(move =>
            ((int[])[1, -1]).Any(sign => Keeps(move, sign, protocol.Currents) && Keeps(move, sign, protocol.Pattern)));
    }

    /// <summary>
    /// The plane n·x = d of a solid's electrodes, if they all lie in one. Above and below then look alike.
    /// </summary>
    public static (Point Normal, double Offset)? PlaneOf(Point[] places)
    {
        Point middle = places.Aggregate((a, b) => a + b) / places.Length;
        var offsets = Matrix.Create(places.Length, 3, (l, axis) => (places[l] - middle)[axis]);
        (double[] spreads, Matrix axes) = SymmetricEigen.Of(offsets.TransposeTimes(offsets));
        var normal = new Point(axes[0, 2], axes[1, 2], axes[2, 2]);
        return spreads[2] < 1e-3 * spreads[0] ? (normal, normal.Dot(middle)) : null;
    }
}
