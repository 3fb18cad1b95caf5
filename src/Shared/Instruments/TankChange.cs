using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// What the change since the reference says about L. Besides L, the liquid, the contacts and the instrument may have
/// drifted, and each injection has errors of its own, whose sizes the data show.
/// </summary>
internal sealed class TankChange
{
    // The drifts a priori. The first two are relative; the others are shares of an electrode's own resistance.
    private const double LiquidDrift = 0.05;
    private const double FlawDrift = 0.05;
    private const double CommonContactDrift = 0.05;
    private const double ContactDrift = 0.01;
    private const double LeakChange = 0.1;

    /// <summary>No instrument resolves less than this share of its typical reading.</summary>
    private const double Resolution = 1e-5;

    private readonly MeasurementProtocol protocol;
    private readonly int[] known;
    private readonly MixedModel model;
    private readonly int entries;
    private readonly double[] deviations, reach;
    private readonly DenseCholesky drifts;

    /// <param name="map">R of the empty tank.</param>
    /// <param name="basis">The currents that L is written in, in columns.</param>
    /// <param name="reach">For each of them, its energy in the interior, which bounds its part of L.</param>
    public TankChange(MeasurementProtocol protocol, Readings readings, Matrix map, Matrix basis, double[] reach)
    {
        (Map, Basis, entries) = (map, basis, Packed.Length(basis.Columns));
        (this.protocol, this.reach) = (protocol, reach);
        known = [.. readings.Change.Values.Index().Where(each => !double.IsNaN(each.Item)).Select(each => each.Index)];
        deviations =
        [
            .. Packed.Entries(basis.Columns).Select(e => 0.1 * Math.Sqrt(reach[e.I] * reach[e.J])),
            LiquidDrift, FlawDrift, CommonContactDrift * map[0, 0],
            .. Vectors.Filled(protocol.Electrodes, ContactDrift * map[0, 0]),
            .. Vectors.Filled(protocol.Channels, LeakChange * map[0, 0]),
        ];
        Injection[] injections = [.. Injections(readings).Where(injection => injection.Values.Length > 0)];
        model = new MixedModel(injections, deviations, Vectors.Filled(injections[0].Sources.Length, 1e-3), passes: 3);
        drifts = Posterior(entries..);

        // A change has the noise of two readings. Against ground, the last source is the ground's own.
        double[] values = protocol.Degrounded(readings.Reference, readings.Change).Values;
        double variance = model.MeanVariance(injections[0].Sources.Length - (protocol.IsGrounded ? 1 : 0));
        ReadingNoise = Math.Sqrt(variance / 2 / known.Average(k => values[k] * values[k]));
    }

    public Matrix Map { get; }

    public Matrix Basis { get; }

    /// <summary>Whether the data repeat themselves enough to show their own noise.</summary>
    public bool NoiseIsEstimated => model.ErrorsAreEstimated;

    /// <summary>The deviation of one reading, over the root mean square of the readings.</summary>
    public double ReadingNoise { get; }

    /// <summary>A rough L, which knows nothing of inclusions.</summary>
    public Matrix Estimate => Packed.Unpack(model.Parameters, Basis.Columns);

    /// <summary>The likelihood of L, whatever the drifts.</summary>
    public MixedObservation Observation()
    {
        Matrix coupling = drifts.Whiten(model.Information.Slice(entries.., ..entries));
        Matrix taken = coupling.TransposeTimes(drifts.Whiten(model.Pull[entries..].AsColumn()));
        return MixedObservation.Of(
            model.Information.Slice(..entries, ..entries) - coupling.TransposeTimes(coupling),
            (model.Pull[..entries].AsColumn() - taken).Values,
            deviations[..entries]);
    }

    /// <summary>The same tank with other readings.</summary>
    public TankChange With(Readings readings) => new(protocol, readings, Map, Basis, reach);

    /// <summary>
    /// The likelihood of L whatever the instrument's drifts, and the matrix that turns any change with this noise, row
    /// by row, into that observation's values. The liquid's own drift is part of L here, since it is part of an image.
    /// </summary>
    public (MixedObservation Data, Matrix FromValues) Linear()
    {
        var pulls = new Matrix(deviations.Length, protocol.Channels * protocol.Injections);
        foreach ((int j, int[] own) in known.GroupBy(k => k % protocol.Injections).OrderBy(group => group.Key)
            .Select(group => group.ToArray()).Index())
        {
            Matrix pull = model.PullOf(j);
            for (int k = 0; k < pull.Values.Length; k++)
                pulls[k / own.Length, own[k % own.Length]] = pull.Values[k];
        }

        // Each injection's ground is arbitrary, and what it adds must not count.
        if (protocol.IsGrounded)
        {
            Matrix mask = Matrix.Create(protocol.Channels, protocol.Injections, (_, _) => double.NaN);
            Array.ForEach(known, k => mask.Values[k] = 0);
            for (int k = 0; k < pulls.Rows; k++)
                protocol.Degrounded(new Matrix(mask.Rows, mask.Columns, [.. pulls.Row(k)]), mask, keep: true)
                    .Values.CopyTo(pulls.Row(k));
            pulls = Matrix.Create(
                pulls.Rows, pulls.Columns, (k, value) => double.IsNaN(mask.Values[value]) ? 0 : pulls[k, value]);
        }

        Range others = (entries + 1)..;
        DenseCholesky posterior = Posterior(others);
        Matrix coupling = posterior.Whiten(model.Information.Slice(others, ..entries));
        Matrix information = model.Information.Slice(..entries, ..entries) - coupling.TransposeTimes(coupling);
        var data = MixedObservation.Of(information, new double[entries], deviations[..entries]);
        Matrix reduced =
            pulls.Slice(..entries, ..) - coupling.TransposeTimes(posterior.Whiten(pulls.Slice(others, ..)));
        Matrix scaled = data.Rows * MatrixForms.Diagonal([.. deviations[..entries].Select(d => d * d)]);
        return (data, DenseCholesky.Factor(scaled.TimesTranspose(data.Rows).Stiffened().PlusDiagonal(_ => 1e-9))
            .Solve(scaled * reduced));
    }

    /// <summary>The liquid's resistivity over that in the reference, if L is as fitted.</summary>
    public double ResistivityRatio(Matrix fitted) => Math.Clamp(1 + DriftsGiven(fitted)[0], 0.2, 5);

    /// <summary>The measured L less the fitted one between some currents, and the deviation of its entries.</summary>
    /// <param name="currents">Combinations of the basis, in columns.</param>
    public (Matrix Unexplained, double Noise) Unexplained(Matrix fitted, Matrix currents)
    {
        double[] explained = model.Information.Times([.. Packed.Of(fitted), .. DriftsGiven(fitted)]);
        DenseCholesky posterior = Posterior(..entries, Gaps());
        double[] rest = posterior.Solve([.. explained[..entries].Zip(model.Pull, (part, all) => all - part)]);

        (int I, int J)[] wanted = Packed.Entries(currents.Columns);
        var forms = new Matrix(wanted.Length, entries);
        foreach ((int k, (int i, int j)) in wanted.Index())
            Packed.Bilinear(currents.Column(i), currents.Column(j), forms.Row(k));

        // The noise that reaches the estimate has the covariance (H + Λ)⁻¹H(H + Λ)⁻¹: none, where the fit fills a gap.
        // Symmetrising has already halved the variance of each entry.
        Matrix gain = posterior.Solve(forms.Transpose());
        double variance = Vectors.Dot(gain.Values, (model.Information.Slice(..entries, ..entries) * gain).Values);
        double noise = Math.Sqrt(2 * Math.Max(0, variance) / wanted.Length);
        return (Packed.Unpack(forms.Times(rest), currents.Columns), noise);
    }

    private IEnumerable<Injection> Injections(Readings readings)
    {
        var instrument = Instrument.Calibrate(protocol, Map, readings.Reference);
        Matrix change = protocol.Degrounded(readings.Change, readings.Change);
        Matrix reference = protocol.Degrounded(readings.Reference, readings.Change);
        Matrix pattern = instrument.Pattern.Transpose(), sensed = pattern * Basis, response = pattern * Map;
        (int n, int channels) = (protocol.Electrodes, protocol.Channels);
        double[] expected = (response * instrument.Currents).Values;
        (double size, double gain) =
            (Math.Sqrt(known.Average(k => expected[k] * expected[k])), pattern.Values.Max(Math.Abs));
        for (int j = 0; j < protocol.Injections; j++)
        {
            double[] current = instrument.Currents.Column(j), values = reference.Column(j);
            double[] driven = Basis.Transpose().Times(current), contact = pattern.Times(current);
            var design = new Matrix(channels, deviations.Length);
            for (int m = 0; m < channels; m++)
            {
                Packed.Bilinear(sensed.Row(m), driven, design.Row(m));
                Span<double> drift = design.Row(m)[entries..];
                double flaw = values[m] - Vectors.Dot(response.Row(m), current);
                (drift[0], drift[1], drift[2]) = (values[m], flaw, contact[m]);
                for (int l = 0; l < n; l++)
                    drift[3 + l] = pattern[m, l] * current[l];

                // Where a leak leaves the tank is not known, so what it reads must not count as evidence about L.
                drift[3 + n + m] = instrument.Leaks[j] * gain;
            }

            // Noise of each measurement and each electrode, noise in the gains and the currents, and the common mode.
            Matrix[] sources =
            [
                size * Matrix.Identity(channels),
                size / gain * pattern,
                MatrixForms.Diagonal([.. values.Select(value => double.IsNaN(value) ? 0 : value)]),
                response * MatrixForms.Diagonal(current),
                100 * Map[0, 0] * current.Max(Math.Abs) * pattern.Times(Vectors.Filled(n, 1)).AsColumn(),
            ];
            double[] scatter = readings.Variances?.Column(j) ?? new double[channels];
            yield return Injection.Known(
                change.Column(j), design, sources, [.. scatter.Select(v => v + Math.Pow(Resolution * size, 2))]);
        }
    }

    /// <summary>
    /// A high precision on the parts of L that the known values do not reach. Unequal gains let a trace of them
    /// through, and to read them from that would make a hundred times the noise.
    /// </summary>
    private Matrix Gaps()
    {
        (Matrix sensed, Matrix driven) =
            (protocol.Pattern.TransposeTimes(Basis), protocol.Currents.TransposeTimes(Basis));
        var design = new Matrix(known.Length, entries);
        foreach ((int row, int k) in known.Index())
            Packed.Bilinear(sensed.Row(k / protocol.Injections), driven.Row(k % protocol.Injections), design.Row(row));
        Matrix normal = design.TransposeTimes(design);
        double least = 1e-10 * normal.Values.Max();
        Matrix unreached = least * DenseCholesky.Factor(normal.PlusDiagonal(_ => least)).Inverse(entries);
        return model.Information.Slice(..entries, ..entries).Values.Max() * unreached.TransposeTimes(unreached);
    }

    /// <summary>The precision of some parameters when the others are known.</summary>
    private DenseCholesky Posterior(Range part, Matrix? more = null)
    {
        Matrix prior = (more ?? new Matrix(deviations[part].Length, deviations[part].Length))
            .PlusDiagonal(k => Math.Pow(deviations[part.Start.Value + k], -2));
        return DenseCholesky.Factor((model.Information.Slice(part, part) + prior).Stiffened());
    }

    private double[] DriftsGiven(Matrix difference)
    {
        double[] explained = model.Information.Slice(entries.., ..entries).Times(Packed.Of(difference));
        return drifts.Solve([.. explained.Zip(model.Pull[entries..], (part, all) => all - part)]);
    }
}
