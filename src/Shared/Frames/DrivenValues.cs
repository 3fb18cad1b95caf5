using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>
/// Judges the values on electrodes that carry current. Many instruments cannot measure there, and write zeros, or
/// whatever a saturated amplifier gives.
/// </summary>
internal static class DrivenValues
{
    /// <summary>With contacts fitted to them, a uniform tank misses three quarters of sound values by less.</summary>
    private const double Senseless = 0.25;

    /// <summary>
    /// Real contacts differ by more than this, if the values beside them differ by ten times as much.
    /// </summary>
    private const double Clipped = 0.002;

    /// <summary>What is wrong with them, or null if nothing is.</summary>
    public static string? Fault(NominalTank tank, Matrix values)
    {
        MeasurementProtocol protocol = tank.Protocol;
        int[] all = [.. Enumerable.Range(0, values.Values.Length).Where(k => !double.IsNaN(values.Values[k]))];
        int[] driven = [.. all.Where(k => !protocol.IsJudged(k))], others = [.. all.Where(protocol.IsJudged)];
        if (driven.Length == 0 || others.Length == 0)
            return null;

        // A sink that is the ground reads zero by right.
        if (driven.Count(k => values.Values[k] == 0) > (protocol.IsGrounded ? 0.6 : 0.25) * driven.Length)
            return "zeros";

        Matrix mask = protocol.Undriven(values);
        double resistivity = tank.Compare(mask).Resistivity;
        (double[] y, double[] bulk, double[] contact) = (
            protocol.Degrounded(values, mask, keep: true).Values,
            protocol.Degrounded(resistivity * tank.Bulk, mask, keep: true).Values,
            protocol.Degrounded(tank.Contact, mask, keep: true).Values);
        double z = driven.Select(k => (y[k] - bulk[k]) / contact[k]).Median();
        double Ratio(int k) => y[k] / (bulk[k] + z * contact[k]);
        if (!(driven.Select(k => Math.Abs(Ratio(k) - 1)).Quantile(0.75) < Senseless)
            || driven.Select(k => y[k] / bulk[k]).Median() < 0.3)
        {
            return "nothing like a tank's, as if saturated";
        }

        // Of the values that a uniform tank makes largest, and alike.
        double Scatter(int[] among)
        {
            double largest = among.Max(k => Math.Abs(bulk[k]));
            double[] sizes =
                [.. among.Where(k => Math.Abs(bulk[k]) > 0.9 * largest).Select(k => Math.Abs(values.Values[k]))];
            return sizes.Length < 8 ? double.NaN : (sizes.Quantile(0.75) - sizes.Quantile(0.25)) / sizes.Median();
        }

        return Scatter(driven) is < Clipped and var flat && Scatter(others) > Math.Max(30 * flat, 10 * Clipped)
            ? "all of one size, as if clipped"
            : null;
    }
}
