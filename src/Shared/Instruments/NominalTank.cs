using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>How nearly values are those of a uniform tank.</summary>
/// <param name="Resistivity">1/σ of the best such tank; negative if all signs are reversed.</param>
/// <param name="Misfit">The mean relative error, each capped at 1: about 0.1 for real data, 0.7 if shuffled.</param>
internal sealed record Likeness(Matrix Expected, double Resistivity, double Misfit);

/// <summary>A uniform tank with equal contacts: crude, but enough to tell measurements from their mistakes.</summary>
/// <param name="map">From currents to electrode potentials, at conductivity 1.</param>
internal sealed class NominalTank(MeasurementProtocol protocol, Matrix map)
{
    private readonly Matrix bulk = protocol.Measure(map), contact = protocol.Measure(Matrix.Identity(map.Rows));

    public MeasurementProtocol Protocol => protocol;

    public NominalTank With(MeasurementProtocol other) => new(other, map);

    /// <summary>Whether the known values should be clearly positive in places and negative in others.</summary>
    public bool ExpectsBothSigns(Matrix values)
    {
        double[] expected = [.. bulk.Values.Where((_, k) => !double.IsNaN(values.Values[k]))];
        return Math.Min(expected.Max(), -expected.Min()) > 0.05 * expected.Max(Math.Abs);
    }

    /// <summary>Fits ρ·bulk + z·contact robustly, so that a dead electrode does not spoil it.</summary>
    /// <param name="magnitudes">Whether to compare with the model's absolute values.</param>
    public Likeness Compare(Matrix values, bool magnitudes = false)
    {
        (double[] y, double[] a, double[] b) = (
            protocol.Degrounded(values, values).Values,
            protocol.Degrounded(bulk, values).Values,
            protocol.Degrounded(contact, values).Values);
        if (magnitudes)
            (y, a, b) = (values.Values, [.. bulk.Values.Select(Math.Abs)], [.. contact.Values.Select(Math.Abs)]);
        int[] known = [.. Enumerable.Range(0, y.Length).Where(k => !double.IsNaN(y[k]))];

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
        return new Likeness((rho * bulk).Plus(z, contact), rho, misfit);
    }
}
