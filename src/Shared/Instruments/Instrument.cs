using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// What the instrument really injected and measured, as the reference shows it. The values of injection j are
/// diag(1 + h) Pᵀ diag(1 + g) (ρR + diag r) (I_j + δI_j), with gains h for the measurements and g for the electrodes.
/// The electrodes' potentials also share a common mode c_j, which unequal gains let through. These errors multiply an
/// inclusion's signal too, so taking differences does not remove them.
/// </summary>
/// <param name="Currents">ρ(I + δI).</param>
/// <param name="Pattern">diag(1 + g) P diag(1 + h).</param>
/// <param name="Leaks">For each injection, the current that did not return through its own electrodes.</param>
/// <param name="Residual">The root mean square of what is left unexplained.</param>
internal sealed record Instrument(Matrix Currents, Matrix Pattern, double[] Leaks, double Residual)
{
    private const double GainSpread = 0.01;
    private const int CurrentErrors = 0;
    private const int CommonMode = 1;

    public static Instrument Calibrate(MeasurementProtocol protocol, Matrix map, Matrix reference)
    {
        // A floating source leaves no common mode. A grounded sink or source leaves half the span, of either sign.
        Matrix values = protocol.Degrounded(reference, reference);
        return ((double[])[0, 1, -1]).Select(grounding => Calibrate(protocol, map, values, grounding))
            .MinBy(instrument => instrument.Residual)!;
    }

    private static Instrument Calibrate(MeasurementProtocol protocol, Matrix map, Matrix values, double grounding)
    {
        (int n, int channels) = (protocol.Electrodes, protocol.Channels);
        int[] used = [.. Enumerable.Range(0, protocol.Injections).Where(j => !values.Column(j).All(double.IsNaN))];
        (Matrix pattern, Matrix currents) = (protocol.Pattern, protocol.Currents.Copy());
        Matrix potentials = map * currents, centring = MatrixForms.Centring(n);
        double[] spans =
            [.. Enumerable.Range(0, currents.Columns).Select(potentials.Column).Select(u => u.Max() - u.Min())];
        double[] modes = [.. spans.Select(span => grounding * span / 2)];
        double size =
            Math.Sqrt(protocol.Measure(map).Plus(0, values).Values.Where(double.IsFinite).Average(v => v * v));

        // The parameters are ρ − 1, the mean of r, then r, g and h. Only g·c is far from linear.
        double[] deviations =
        [
            0.3, 0.3 * map[0, 0], .. Vectors.Filled(n, 0.1 * map[0, 0]), .. Vectors.Filled(n + channels, GainSpread),
        ];
        (double[] beta, double[] sizes, double residual) = (new double[deviations.Length], [0.02, 0.1, 0.01 * size], 0);
        for (int step = 0; step < 3; step++)
        {
            Matrix stated = protocol.Pattern.Transpose(), expected = stated * potentials;
            Matrix response = pattern.TransposeTimes(map.PlusDiagonal(l => beta[1] + beta[2 + l]) * centring);
            double[] leak = pattern.Transpose().Times(Vectors.Filled(n, 1));
            Injection Linearised(int j)
            {
                double[] current = protocol.Currents.Column(j), contact = stated.Times(current);
                double shift = modes[j] - grounding * spans[j] / 2;
                return Injection.Known(
                    [.. Enumerable.Range(0, channels).Select(m =>
                        values[m, j] - expected[m, j] - modes[j] * protocol.Ground[m] + shift * leak[m])],
                    Matrix.Create(channels, deviations.Length, (m, k) => k switch
                    {
                        0 => expected[m, j],
                        1 => contact[m],
                        _ when k < 2 + n => stated[m, k - 2] * current[k - 2],
                        _ when k < 2 + 2 * n => stated[m, k - 2 - n] * (potentials[k - 2 - n, j] + modes[j]),
                        _ => k - 2 - 2 * n == m ? expected[m, j] : 0,
                    }),
                    [response * MatrixForms.Diagonal(current), spans[j] * leak.AsColumn(), Matrix.Identity(channels)],
                    Vectors.Filled(channels, Math.Pow(1e-3 * size, 2)));
            }

            var model = new MixedModel([.. used.Select(Linearised)], deviations, sizes, passes: 1);
            (beta, sizes, residual) = (model.Parameters, model.Sizes, model.Sizes[^1]);
            pattern = Matrix.Create(n, channels, (l, m) =>
                (1 + beta[2 + n + l]) * protocol.Pattern[l, m] * (1 + beta[2 + 2 * n + m]));
            foreach ((int k, int j) in used.Index())
            {
                modes[j] = spans[j] * (grounding / 2 + model.Errors(k, CommonMode)[0]);
                double[] errors = model.Errors(k, CurrentErrors);
                for (int l = 0; l < n; l++)
                    currents[l, j] = protocol.Currents[l, j] * (1 + beta[0] + errors[l]);
            }
        }

        return new Instrument(centring * currents, pattern, currents.Transpose().Times(Vectors.Filled(n, 1)), residual);
    }
}
