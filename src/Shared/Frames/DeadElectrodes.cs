using EitCluster.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace EitCluster.Frames;

/// <summary>
/// Finds electrodes that read or carry nothing sensible. An object in the tank changes a broad stretch of
/// measurements; a dead electrode ruins its own and leaves their neighbours alone.
/// </summary>
internal static class DeadElectrodes
{
    /// <summary>The relative error from which an electrode is suspect.</summary>
    private const double Ruined = 0.6;

    /// <summary>A suspect is dead if it is this many times worse than the electrodes on its better side.</summary>
    private const double Standing = 2;

    /// <summary>The dead electrodes in the order found, numbered from 0.</summary>
    /// <param name="expected">Roughly what the values should be.</param>
    public static List<int> Find(MeasurementProtocol protocol, Matrix values, Matrix expected)
    {
        List<int> dead = [];
        while (dead.Count < protocol.Electrodes / 4)
        {
            Matrix mask = Without(protocol, values - expected, dead);
            (Matrix error, Matrix size) = (protocol.Degrounded(mask, mask), protocol.Degrounded(expected, mask));
            Row?[] byChannel = Errors(error, size, (m, j) => !protocol.IsDriven(m, j));
            Row?[] byInjection = Errors(error.Transpose(), size.Transpose(), (j, m) => !protocol.IsDriven(m, j));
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
    /// Each row's median error over its median size; null for a row without values. A row that follows the expected
    /// values but for an offset is sound: unequal gains let the common mode through, and calibration removes that.
    /// </summary>
    private static Row?[] Errors(Matrix error, Matrix size, Func<int, int, bool> counts) =>
        [.. Enumerable.Range(0, error.Rows).Select(i =>
        {
            int[] known =
                [.. Enumerable.Range(0, error.Columns).Where(j => counts(i, j) && !double.IsNaN(error[i, j]))];

            // With many electrodes, the values far from the injection are mostly noise.
            double largest = known.Select(j => Math.Abs(size[i, j])).DefaultIfEmpty().Max();
            known = [.. known.Where(j => Math.Abs(size[i, j]) > largest / 30)];
            double Median(Func<int, double> value) => known.Select(value).Order().ElementAt(known.Length / 2);
            double Spread(Matrix a, double about) => Median(j => Math.Abs(a[i, j] - about));
            if (known.Length < 3)
                return null;
            double relative = Spread(error, 0) / Spread(size, 0);
            bool follows = Spread(error, Median(j => error[i, j])) < Ruined * Spread(size, Median(j => size[i, j]));

            // A target changes a row's size by a modest factor, and few of its signs.
            double factor = Median(j => Math.Abs(size[i, j] + error[i, j])) / Spread(size, 0);
            int flipped = known.Count(j => size[i, j] * (size[i, j] + error[i, j]) <= 0);
            bool senseless = factor is < 0.1 or > 5 || flipped > 0.35 * known.Length;
            senseless &= !KeepsShape([.. known.Select(j => size[i, j])], [.. known.Select(j => error[i, j])]);
            return new Row(relative, relative >= Ruined && !follows, senseless);
        })];

    /// <summary>
    /// Whether a row still rises and falls with the expected one. The common mode can outweigh the far values, or
    /// cancel them in the reference, and their sizes and signs then say nothing.
    /// </summary>
    private static bool KeepsShape(double[] expected, double[] errors)
    {
        double[] values = [.. expected.Zip(errors, (due, error) => due + error)];
        return Correlation.Pearson(expected, values) > 0.6
            && values.StandardDeviation() / expected.StandardDeviation() is > 0.2 and < 5;
    }

    /// <summary>The summed error of the rows that use an electrode, if all are ruined and stand out; else 0.</summary>
    private static double Evidence(Row?[] rows, Func<int, int, bool> uses, int electrode, int count)
    {
        Row[] Of(Func<int, bool> chosen) => [.. rows.Where((_, row) => chosen(row)).OfType<Row>()];
        Row[] own = Of(row => uses(row, electrode));
        if (!own.All(row => row.IsRuined) || !own.Any(row => row.IsSenseless))
            return 0;

        // Walk round the tank to the first electrode that has rows of its own.
        double Side(int way) => Enumerable.Range(1, count - 1).Select(step => (electrode + count + way * step) % count)
            .Select(other => Of(row => uses(row, other) && !uses(row, electrode)))
            .FirstOrDefault(found => found.Length > 0)?.Average(row => row.Error) ?? double.PositiveInfinity;
        return own.Min(row => row.Error) > Standing * Math.Min(Side(1), Side(-1)) ? own.Sum(row => row.Error) : 0;
    }

    private sealed record Row(double Error, bool IsRuined, bool IsSenseless);
}
