using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Tanks;

/// <summary>
/// Finds electrodes that read or carry nothing sensible. An object in the tank changes a broad stretch of
/// measurements; a dead electrode ruins its own and leaves their neighbours alone.
/// </summary>
internal static class DeadElectrodes
{
    /// <summary>The relative error from which an electrode is suspect.</summary>
    private const double Ruined = 0.4;

    /// <summary>A suspect is dead if it is this many times worse than the electrodes on its better side.</summary>
    private const double Standing = 3;

    /// <summary>The dead electrodes in the order found, numbered from 0.</summary>
    /// <param name="expected">Roughly what the values should be.</param>
    public static List<int> Find(MeasurementProtocol protocol, Matrix values, Matrix expected)
    {
        List<int> dead = [];
        while (dead.Count < protocol.Electrodes / 4)
        {
            Matrix mask = Without(protocol, values - expected, dead);
            (Matrix error, Matrix size) = (protocol.Degrounded(mask, mask), protocol.Degrounded(expected, mask));
            double[] byChannel = Errors(error, size, (m, j) => !protocol.IsDriven(m, j));
            double[] byInjection = Errors(error.Transpose(), size.Transpose(), (j, m) => !protocol.IsDriven(m, j));
            (double evidence, int worst) = Enumerable.Range(0, protocol.Electrodes).Max(l => (
                Evidence(byChannel, protocol.Senses, l, protocol.Electrodes)
                + Evidence(byInjection, protocol.Drives, l, protocol.Electrodes), l));
            if (evidence == 0)
                break;
            dead.Add(worst);
        }

        return dead;
    }

    /// <summary>NaN for every value whose measurement or injection uses one of the electrodes.</summary>
    public static Matrix Without(MeasurementProtocol protocol, Matrix values, IReadOnlyList<int> electrodes) =>
        Matrix.Create(values.Rows, values.Columns, (m, j) =>
            electrodes.Any(l => protocol.Senses(m, l) || protocol.Drives(j, l)) ? double.NaN : values[m, j]);

    /// <summary>
    /// Each row's median error over its median size; NaN for a row without values. A row that follows the expected
    /// values closely but for an offset is sound: unequal gains let the common mode through, and calibration removes it.
    /// </summary>
    private static double[] Errors(Matrix error, Matrix size, Func<int, int, bool> counts) =>
        [.. Enumerable.Range(0, error.Rows).Select(i =>
        {
            int[] known = [.. Enumerable.Range(0, error.Columns).Where(j => counts(i, j) && !double.IsNaN(error[i, j]))];
            double Median(Func<int, double> value) => known.Select(value).Order().ElementAt(known.Length / 2);
            if (known.Length < 3 || Median(j => Math.Abs(size[i, j])) is not (> 0 and var typical))
                return double.NaN;
            (double offset, double middle) = (Median(j => error[i, j]), Median(j => size[i, j]));
            bool follows = Median(j => Math.Abs(error[i, j] - offset)) < Ruined * Median(j => Math.Abs(size[i, j] - middle));
            return Median(j => Math.Abs(error[i, j] - (follows ? offset : 0))) / typical;
        })];

    /// <summary>The summed error of the rows that use an electrode, if all are ruined and stand out; else 0.</summary>
    private static double Evidence(double[] errors, Func<int, int, bool> uses, int electrode, int count)
    {
        double[] Of(Func<int, bool> chosen) => [.. errors.Where((error, row) => !double.IsNaN(error) && chosen(row))];
        double[] own = Of(row => uses(row, electrode));
        if (own.Length == 0 || own.Min() < Ruined)
            return 0;

        // Walk round the tank to the first electrode that has rows of its own.
        double Side(int way) => Enumerable.Range(1, count - 1).Select(step => (electrode + count + way * step) % count)
            .Select(other => Of(row => uses(row, other) && !uses(row, electrode)))
            .FirstOrDefault(rows => rows.Length > 0)?.Average() ?? double.PositiveInfinity;
        return own.Min() > Standing * Math.Min(Side(1), Side(-1)) ? own.Sum() : 0;
    }
}
