using EitCluster.Detection.Fitting;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Tanks;

/// <summary>
/// What the change since the reference says about L. Besides L, the liquid's conductivity and the contacts may have
/// drifted, and each injection has errors of its own, whose sizes the data show.
/// </summary>
internal sealed class TankChange
{
    // Drifts a priori: of the resistivity, and of all contacts and each one as shares of an electrode's own resistance.
    private const double LiquidDrift = 0.05;
    private const double CommonContactDrift = 0.05;
    private const double ContactDrift = 0.01;
    private const double FlawDrift = 0.05;
    private const double LeakChange = 0.1;

    /// <summary>No instrument resolves less than this share of its typical reading.</summary>
    private const double Resolution = 1e-5;

    private readonly MixedModel model;
    private readonly int order, entries;
    private readonly double[] deviations;

    /// <param name="basis">The currents that L is written in, in columns.</param>
    /// <param name="reach">For each of them, its energy in the interior, which bounds its part of L.</param>
    /// <param name="variances">Of each change, as far as the frames' scatter tells.</param>
    public TankChange(
        Instrument instrument, Matrix map, Matrix basis, double[] reach, Matrix reference, Matrix change, Matrix variances)
    {
        (order, entries) = (basis.Columns, Packed.Length(basis.Columns));
        (int n, int channels) = (map.Rows, change.Rows);
        Matrix pattern = instrument.Pattern.Transpose(), sensed = pattern * basis, response = pattern * map;
        double size = (response * instrument.Currents).RootMeanSquare();
        double unit = pattern.Values.Max(Math.Abs);
        Injection Of(int j)
        {
            double[] current = instrument.Currents.Column(j), values = reference.Column(j);
            double[] driven = basis.Transpose().Times(current), contact = pattern.Times(current);
            var design = new Matrix(channels, entries + 3 + n + channels);
            for (int m = 0; m < channels; m++)
            {
                Packed.Bilinear(sensed.Row(m), driven, design.Row(m));
                (design[m, entries], design[m, entries + 1]) = (values[m], contact[m]);
                design[m, entries + 2] = values[m] - Vectors.Dot(response.Row(m), current);
                for (int l = 0; l < n; l++)
                    design[m, entries + 3 + l] = pattern[m, l] * current[l];
                design[m, entries + 3 + n + m] = instrument.Leaks[j] * unit;
            }

            // Noise of each measurement and each electrode, noise in the gains and the currents, and the common mode.
            Matrix[] sources =
            [
                size * Matrix.Identity(channels),
                size / unit * pattern,
                MatrixForms.Diagonal([.. values.Select(value => double.IsNaN(value) ? 0 : value)]),
                response * MatrixForms.Diagonal(current),
                100 * map[0, 0] * current.Max(Math.Abs) * pattern.Times(Vectors.Filled(n, 1)).AsColumn(),
            ];
            double[] known = [.. variances.Column(j).Select(v => v + Math.Pow(Resolution * size, 2))];
            return Injection.Known(change.Column(j), design, sources, known);
        }

        deviations =
        [
            .. Packed.Entries(order).Select(e => 0.1 * Math.Sqrt(reach[e.I] * reach[e.J])),
            LiquidDrift, CommonContactDrift * map[0, 0], FlawDrift, .. Vectors.Filled(n, ContactDrift * map[0, 0]),
            .. Vectors.Filled(channels, LeakChange * map[0, 0]),
        ];
        Injection[] injections = [.. Enumerable.Range(0, change.Columns).Select(Of).Where(i => i.Values.Length > 0)];
        model = new MixedModel(injections, deviations, Vectors.Filled(5, 1e-3), passes: 3);
    }

    /// <summary>Whether the data repeat themselves enough to show their own noise.</summary>
    public bool NoiseIsEstimated => model.ErrorsAreEstimated;

    /// <summary>A rough L, which knows nothing of inclusions.</summary>
    public Matrix Estimate => Packed.Unpack(model.Parameters, order);

    /// <summary>The likelihood of L, whatever the drifts.</summary>
    public MixedObservation Observation()
    {
        DenseCholesky drifts = Drifts();
        Matrix coupling = drifts.Whiten(model.Information.Slice(entries.., ..entries));
        Matrix information = model.Information.Slice(..entries, ..entries) - coupling.TransposeTimes(coupling);
        Matrix pull = model.Pull[..entries].AsColumn() - coupling.TransposeTimes(drifts.Whiten(model.Pull[entries..].AsColumn()));
        return MixedObservation.Of(information, pull.Values, deviations[..entries]);
    }

    /// <summary>The relative change of the liquid's resistivity, if L is as fitted.</summary>
    public double ResistivityDrift(Matrix fitted) => DriftsGiven(fitted)[0];

    /// <summary>
    /// L as measured between some currents, and the deviation of its entries. The fit serves only to tell the drifts,
    /// and to stand in for what was not measured.
    /// </summary>
    /// <param name="currents">Combinations of the basis, in columns.</param>
    public (Matrix Difference, double Noise) Between(Matrix currents, Matrix fitted)
    {
        Matrix information = model.Information.Slice(..entries, ..entries);
        double[] explained = model.Information.Slice(..entries, ..).Times([.. Packed.Of(fitted), .. DriftsGiven(fitted)]);
        DenseCholesky posterior = DenseCholesky.Factor(information.PlusDiagonal(k => Math.Pow(deviations[k], -2)).Stiffened());
        double[] rest = posterior.Solve([.. explained.Select((part, k) => model.Pull[k] - part)]);

        (int I, int J)[] wanted = Packed.Entries(currents.Columns);
        var forms = new Matrix(wanted.Length, entries);
        foreach ((int k, (int i, int j)) in wanted.Index())
            Packed.Bilinear(currents.Column(i), currents.Column(j), forms.Row(k));

        // Symmetrising has already halved the variance of each entry.
        double noise = Math.Sqrt(2 * posterior.Whiten(forms.Transpose()).Values.SumOfSquares() / wanted.Length);
        return (currents.TransposeTimes((fitted + Packed.Unpack(rest, order)) * currents), noise);
    }

    private DenseCholesky Drifts() => DenseCholesky.Factor(
        model.Information.Slice(entries.., entries..).PlusDiagonal(k => Math.Pow(deviations[entries + k], -2)).Stiffened());

    private double[] DriftsGiven(Matrix difference)
    {
        double[] explained = model.Information.Slice(entries.., ..entries).Times(Packed.Of(difference));
        return Drifts().Solve([.. explained.Select((part, k) => model.Pull[entries + k] - part)]);
    }
}
