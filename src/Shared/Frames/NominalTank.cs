using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>How nearly values are those of a uniform tank.</summary>
/// <param name="Resistivity">1/σ of the best such tank; negative if all signs are reversed.</param>
/// <param name="Misfit">The mean relative error, each capped at 1: about 0.1 for real data, 0.7 if shuffled.</param>
internal sealed record Likeness(Matrix Expected, double Resistivity, double Misfit)
{
    /// <summary>The norm of the values over that of the tank's.</summary>
    public double Scale { get; init; } = double.NaN;

    /// <summary>The share of the larger values that have the other sign.</summary>
    public double Flipped { get; init; }
}

/// <summary>A uniform tank with equal contacts: crude, but enough to tell measurements from their mistakes.</summary>
/// <param name="Map">From currents to electrode potentials, at conductivity 1.</param>
/// <param name="Bulk">The values that it gives. NaN is unknown.</param>
/// <param name="Contact">What a unit of resistance in series with every electrode adds to them.</param>
internal sealed record NominalTank(MeasurementProtocol Protocol, Matrix Map, Matrix Bulk, Matrix Contact)
{
    public NominalTank(MeasurementProtocol protocol, Matrix map)
        : this(protocol, map, protocol.Measure(map), protocol.Measure(Matrix.Identity(map.Rows)))
    {
    }

    public NominalTank With(MeasurementProtocol other) => new(other, Map);

    /// <summary>A tank that gives these very values. Where they are zero, nothing was measured.</summary>
    public NominalTank Like(Matrix values) => this with
    {
        Bulk = Matrix.Create(values.Rows, values.Columns, (m, j) => values[m, j] == 0 && !Protocol.IsGrounded
            ? double.NaN : values[m, j]),
        Uniform = Uniform ?? this,
    };

    /// <summary>For one that is <see cref="Like"/> some values, the uniform tank.</summary>
    public NominalTank? Uniform { get; private init; }

    /// <summary>The misfit off the driven electrodes, with or without signs; 1 if nothing is known there.</summary>
    public double Misfit(Matrix values) =>
        Compare(Protocol.Undriven(values), AreMagnitudes(values)).Misfit is >= 0 and var misfit ? misfit : 1;

    /// <summary>
    /// How far the values off the driven electrodes are from this tank's, beyond what a good instrument explains:
    /// small values drown in noise, and unequal gains let a share of the common mode into each measurement.
    /// </summary>
    public double Distance(Matrix values)
    {
        values = Protocol.Undriven(values).Plus(0, Bulk);
        Likeness likeness = Compare(values);
        Matrix errors = Protocol.Degrounded(values - likeness.Expected, values), potentials = Map * Protocol.Currents;
        double[] modes =
            [.. Enumerable.Range(0, values.Columns).Select(j => potentials.Column(j).Max(Math.Abs) + double.Epsilon)];
        double[] leaks =
            [.. Enumerable.Range(0, values.Rows).Select(m => modes.Select((mode, j) => errors[m, j] / mode).Median())];
        Matrix left = Matrix.Create(values.Rows, values.Columns, (m, j) => errors[m, j] - leaks[m] * modes[j]);
        static double Squares(Matrix a) => a.Values.Where(value => !double.IsNaN(value)).Sum(value => value * value);
        return Math.Min(likeness.Misfit, Math.Sqrt(Squares(left) / Squares(Protocol.Degrounded(values, values))));
    }

    /// <summary>
    /// Sound values may all be positive: potentials against a low ground, or values that share one sign.
    /// </summary>
    public bool AreMagnitudes(Matrix values)
    {
        if (values.Values.Any(value => value < 0))
            return false;
        Matrix judged = Protocol.Undriven(values);
        return Protocol.IsGrounded
            ? Compare(judged, magnitudes: true).Misfit < 0.6 * Compare(judged).Misfit
            : Bulk.Values.Where((_, k) => values.Values[k] > 0).Any(value => value < 0);
    }

    /// <summary>Fits ρ·bulk + z·contact robustly, so that a dead electrode does not spoil it.</summary>
    /// <param name="magnitudes">Whether to compare with the model's absolute values.</param>
    public Likeness Compare(Matrix values, bool magnitudes = false)
    {
        values = values.Plus(0, Bulk);
        (double[] y, double[] a, double[] b) = (
            Protocol.Degrounded(values, values).Values,
            Protocol.Degrounded(Bulk, values).Values,
            Protocol.Degrounded(Contact, values).Values);
        if (magnitudes)
            (y, a, b) = (values.Values, [.. Bulk.Values.Select(Math.Abs)], [.. Contact.Values.Select(Math.Abs)]);
        int[] known = [.. Enumerable.Range(0, y.Length).Where(k => !double.IsNaN(y[k]))];
        if (known.Length == 0)
            return new Likeness(Bulk, double.NaN, double.NaN);

        // Sine waves leave many values at zero by symmetry, so the typical size is a mean and not a median.
        double typical = known.Average(k => Math.Abs(a[k])) / 2;
        double[] ratios = [.. known.Where(k => Math.Abs(a[k]) > typical / 4).Select(k => y[k] / a[k]).Order()];
        (double rho, double z) = (ratios.Length > 0 ? ratios[ratios.Length / 2] : 0, 0);
        double Error(int k) => Math.Abs(y[k] - rho * a[k] - z * b[k]) / Size(k);
        double Size(int k) => Math.Abs(rho * a[k] + z * b[k]) + Math.Abs(rho) * typical;
        for (int pass = 0; pass < 6 && rho != 0; pass++)
        {
            (double aa, double ab, double bb, double ay, double by) = (0, 0, 0, 0, 0);
            foreach (int k in known)
            {
                double w = 1 / (Size(k) * Size(k) * (0.04 + Error(k) * Error(k)));
                (aa, ab, bb) = (aa + w * a[k] * a[k], ab + w * a[k] * b[k], bb + w * b[k] * b[k]);
                (ay, by) = (ay + w * a[k] * y[k], by + w * b[k] * y[k]);
            }

            bb += 1e-6 * aa;
            (rho, z) = ((ay * bb - by * ab) / (aa * bb - ab * ab), (by * aa - ay * ab) / (aa * bb - ab * ab));
        }

        double misfit = known.Average(k => Error(k) < 1 ? Error(k) : 1);
        return new Likeness((rho * Bulk).Plus(z, Contact), rho, misfit)
        {
            Scale = Math.Sqrt(known.Sum(k => y[k] * y[k]) / known.Sum(k => a[k] * a[k])),
            Flipped = known.Where(k => Math.Abs(a[k]) >= 1.9 * typical).Average(k => rho * a[k] * y[k] < 0 ? 1.0 : 0),
        };
    }
}
