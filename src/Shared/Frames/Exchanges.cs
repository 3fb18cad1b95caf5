using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>
/// Finds a few measurements or injections that are in each other's places, which barely moves the mean misfit.
/// </summary>
internal static class Exchanges
{
    /// <summary>From this mean relative error, a row may be out of place.</summary>
    private const double Wrong = 0.25;

    /// <summary>
    /// Rows are exchanged if putting them back leaves less than this share of their errors. Sound tanks with strong
    /// objects and unequal gains come down to about 0.55.
    /// </summary>
    private const double Mended = 0.45;

    /// <summary>What is exchanged, as a sentence; null if nothing is.</summary>
    public static string? Find(MeasurementProtocol protocol, Matrix values, Matrix expected)
    {
        (values, expected) = (protocol.Degrounded(values, values), protocol.Degrounded(expected, values - expected));
        double[][] rows = Rows(values), due = Rows(protocol.Undriven(expected));
        double[][] levelled = [.. rows.Zip(due, Levelled)];
        double[] Column(double[][] of, int j) => [.. of.Select(row => row[j])];
        return Among("measurement", values.Rows, (m, place) => Error(Levelled(rows[m], due[place]), due[place]))
            ?? Among("injection", values.Columns, (j, place) => Error(Column(levelled, j), Column(due, place)));
    }

    /// <param name="error">Of a row's values, against those that are due in a place.</param>
    private static string? Among(string kind, int count, Func<int, int, double> error)
    {
        int[] wrong = [.. Enumerable.Range(0, count).Where(row => error(row, row) > Wrong)];
        var homes = wrong.ToDictionary(row => row, row => wrong.MinBy(place =>
            error(row, place) is >= 0 and var known ? known : double.MaxValue));

        // An object can make one row like its neighbour by chance. So each row goes to the place that it fits best and
        // ousts the next, and the last must fit where the first was.
        bool IsExchanged(int first)
        {
            (int row, double before, double after) = (first, error(first, first), 0);
            for (HashSet<int> moved = [first]; moved.Add(homes[row]);)
            {
                (after, row) = (after + error(row, homes[row]), homes[row]);
                before += error(row, row);
                if (after + error(row, first) < Mended * before)
                    return true;
            }

            return false;
        }

        return wrong.Where(IsExchanged)
            .Select(row => $"the values of {kind} {row + 1} are those of {kind} {homes[row] + 1}. Reorder them.")
            .FirstOrDefault();
    }

    private static double[][] Rows(Matrix a) => [.. Enumerable.Range(0, a.Rows).Select(i => a.Row(i).ToArray())];

    /// <summary>A measurement's values, less the common mode that unequal gains let through.</summary>
    private static double[] Levelled(double[] values, double[] due)
    {
        double offset = values.Zip(due, (value, e) => value - e).Median();
        return [.. values.Select(value => value - offset)];
    }

    /// <summary>The mean relative error; NaN if too few values are known.</summary>
    private static double Error(double[] values, double[] due)
    {
        double[] errors =
            [.. values.Zip(due, (a, b) => Math.Abs(a - b) / (Math.Abs(a) + Math.Abs(b))).Where(x => x >= 0)];
        return errors.Length < 6 ? double.NaN : 2 * errors.Average();
    }
}
