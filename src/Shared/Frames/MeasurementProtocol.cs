using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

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

    /// <summary>Whether any measurement is a potential against some ground, and not a difference.</summary>
    public bool IsGrounded => Array.Exists(Ground, ground => ground != 0);

    /// <summary>The values in a frame: all of them and, if that differs, those off the driven electrodes.</summary>
    public int[] FrameLengths => field ??=
        [.. ((int[])[Channels * Injections, UndrivenCounts.Sum()]).Where(length => length > 0).Distinct()];

    /// <summary>The same for one injection, if all have as many.</summary>
    public int[] ValuesPerInjection =>
        UndrivenCounts.Distinct().ToArray() is [> 0 and var each] && each < Channels ? [Channels, each] : [Channels];

    private int[] UndrivenCounts => field ??=
        [.. Enumerable.Range(0, Injections).Select(j => Enumerable.Range(0, Channels).Count(m => !IsDriven(m, j)))];

    private bool[] Judged => field ??= [.. Enumerable.Range(0, Channels * Injections).Select(k =>
        UndrivenCounts[0] == 0 || 3 * FrameLengths[^1] < FrameLengths[0] || !IsDriven(k / Injections, k % Injections))];

    /// <summary>Electrode l and electrode l + 1 + skip, for every l, inject and measure.</summary>
    public static MeasurementProtocol Ring(int electrodes, int skip, int measureSkip)
    {
        Matrix Apart(int by) =>
            Pairs(electrodes, Enumerable.Range(0, electrodes).Select(l => (l, (l + 1 + by) % electrodes)));
        return new MeasurementProtocol(Apart(skip), Apart(measureSkip));
    }

    /// <summary>A column of 1 and −1 for each pair of electrodes, which count from 0.</summary>
    public static Matrix Pairs(int electrodes, IEnumerable<(int Plus, int Minus)> pairs)
    {
        (int Plus, int Minus)[] all = [.. pairs];
        return Matrix.Create(electrodes, all.Length, (l, j) => l == all[j].Plus ? 1 : l == all[j].Minus ? -1 : 0);
    }

    /// <summary>With every measurement's leads the other way round.</summary>
    public MeasurementProtocol Reversed() => new(Currents, -1 * Pattern);

    /// <summary>Whether the two have the same patterns, but for rounded digits.</summary>
    public bool IsShapedLike(MeasurementProtocol other) =>
        (Electrodes, Injections, Channels) == (other.Electrodes, other.Injections, other.Channels)
        && (Currents - other.Currents).FrobeniusNorm < 1e-4 * Currents.FrobeniusNorm
        && (Pattern - other.Pattern).FrobeniusNorm < 1e-4 * Pattern.FrobeniusNorm;

    /// <summary>
    /// Each injection's electrodes; null unless all inject through pairs and there is a measurement for each.
    /// </summary>
    public (int Source, int Sink)[]? Ends() => Channels == Electrodes && drivers.All(pair => pair.Length == 2)
        ? [.. drivers.Select((pair, j) => Currents[pair[0], j] > 0 ? (pair[0], pair[1]) : (pair[1], pair[0]))]
        : null;

    /// <summary>Those of the <see cref="Ring"/> that this is, but for its scale; null if it is none.</summary>
    public (int Skip, int MeasureSkip)? Skips()
    {
        int? Of(int[][] pairs) => pairs.Length == Electrodes && pairs[0] is [0, var next]
            && pairs.Index().All(pair => pair.Item.Length == 2 && pair.Item.Contains(pair.Index)
            && pair.Item.Contains((pair.Index + next) % Electrodes))
            ? next - 1
            : null;
        return (Of(drivers), Of(sensors)) is ({ } skip, { } measure) ? (skip, measure) : null;
    }

    /// <summary>
    /// Whether a value, counted row by row, is one that every instrument measures well: one off the driven electrodes,
    /// unless there are hardly any such.
    /// </summary>
    public bool IsJudged(int value) => Judged[value];

    /// <summary>NaN for all values but those.</summary>
    public Matrix Undriven(Matrix values) =>
        new(Channels, Injections, [.. values.Values.Select((value, k) => Judged[k] ? value : double.NaN)]);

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
    /// <param name="keep">The mask only chooses the values that set the ground.</param>
    public Matrix Degrounded(Matrix values, Matrix mask, bool keep = false)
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
                result[m, j] = double.IsNaN(mask[m, j]) && !keep ? double.NaN : values[m, j] - ground * Ground[m];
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
