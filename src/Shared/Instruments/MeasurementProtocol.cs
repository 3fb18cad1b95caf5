using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>What was injected and what was measured: values = Patternᵀ·(electrode potentials of Currents).</summary>
/// <param name="Currents">Electrodes × injections; each column sums to zero.</param>
/// <param name="Pattern">Electrodes × measurements.</param>
internal sealed record MeasurementProtocol(Matrix Currents, Matrix Pattern)
{
    private readonly int[][] drivers = Carriers(Currents), sensors = Carriers(Pattern);

    public int Electrodes => Currents.Rows;

    public int Injections => Currents.Columns;

    public int Channels => Pattern.Columns;

    /// <summary>What each measurement reads when all potentials rise by 1: zero, if it is a difference.</summary>
    public double[] Ground { get; } = GroundOf(Pattern);

    /// <summary>The values that a map from currents to potentials gives: measurements × injections.</summary>
    public Matrix Measure(Matrix map) => Pattern.TransposeTimes(map * Currents);

    public bool Drives(int injection, int electrode) => drivers[injection].Contains(electrode);

    public bool Senses(int channel, int electrode) => sensors[channel].Contains(electrode);

    /// <summary>Whether the value is read on an electrode that carries the current.</summary>
    public bool IsDriven(int channel, int injection) => sensors[channel].AsSpan().ContainsAny(drivers[injection]);

    /// <summary>
    /// The values with each injection's arbitrary ground removed, and NaN wherever <paramref name="mask"/> has it.
    /// Model and data are comparable once both have passed through here with the same mask.
    /// </summary>
    public Matrix Degrounded(Matrix values, Matrix mask)
    {
        var result = new Matrix(Channels, Injections);
        for (int j = 0; j < Injections; j++)
        {
            (double along, double norm) = (0, 0);
            for (int m = 0; m < Channels; m++)
            {
                if (!double.IsNaN(mask[m, j]))
                    (along, norm) = (along + Ground[m] * values[m, j], norm + Ground[m] * Ground[m]);
            }

            double ground = norm > 0 ? along / norm : 0;
            for (int m = 0; m < Channels; m++)
                result[m, j] = double.IsNaN(mask[m, j]) ? double.NaN : values[m, j] - ground * Ground[m];
        }

        return result;
    }

    private static double[] GroundOf(Matrix pattern) =>
        [.. Columns(pattern).Select(column => Math.Abs(column.Sum()) > 1e-3 * column.Max(Math.Abs) ? column.Sum() : 0)];

    /// <summary>The electrodes that bear a good part of each column: both of a pair, and none of a sine wave.</summary>
    private static int[][] Carriers(Matrix pattern) =>
        [.. Columns(pattern).Select(column => (column, total: column.Sum(Math.Abs))).Select(c =>
            Enumerable.Range(0, pattern.Rows).Where(l => Math.Abs(c.column[l]) > 0.3 * c.total).ToArray())];

    private static IEnumerable<double[]> Columns(Matrix a) => Enumerable.Range(0, a.Columns).Select(a.Column);
}
