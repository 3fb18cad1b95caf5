using System.Runtime.CompilerServices;

namespace EitCluster.Adaptivity;

/// <summary>
/// How strong a ridge's singularity is, over the laws. Where four regions meet, a rare sample is a checkerboard with an
/// exponent near 0, and a few such make most of the expected error. No handful of solves would meet them, but the
/// exponent needs no solve.
/// </summary>
internal sealed class Singularity
{
    // An electrode's end has the exponent ½ from afar, and 1 within the contact's own length.
    private const double ElectrodeExponent = 0.7;

    private static readonly double[] Trials = [.. Enumerable.Range(0, 48).Select(k => Math.Pow(1.125, k - 47))];

    private readonly Ridge ridge;
    private readonly (double Sin, double Cos)[,] turns;
    private readonly double[] overLaws, atProbes;

    /// <param name="draws">Samples of the laws: a conductivity for each pixel.</param>
    /// <param name="probes">The same for the samples that are solved.</param>
    public Singularity(Ridge ridge, double[] layers, double[][] draws, double[][] probes)
    {
        (this.ridge, turns) = (ridge, new (double, double)[Trials.Length, ridge.Wedges.Length]);
        for (int k = 0; k < Trials.Length; k++)
        {
            for (int w = 0; w < ridge.Wedges.Length; w++)
                turns[k, w] = Math.SinCos(Trials[k] * ridge.Wedges[w].Angle);
        }

        double ExponentAt(double[] pixels) =>
            Exponent(
                [.. ridge.Wedges.Select(wedge => wedge.Region > 0 ? pixels[wedge.Region - 1] : layers[wedge.Layer])]);
        bool isRandom = ridge.Wedges.Any(wedge => wedge.Region > 0);
        (overLaws, atProbes) =
            ([.. draws.Take(isRandom ? draws.Length : 1).Select(ExponentAt)], [.. probes.Select(ExponentAt)]);
    }

    /// <summary>
    /// γ: the least for which a solution rᵞf(θ) closes round the ridge, or carries no current through the boundary at
    /// either end; at most 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Exponent(ReadOnlySpan<double> conductivities)
    {
        double cap = ridge.EndsElectrode ? ElectrodeExponent : 1, before = 0;
        for (int k = 0; k < Trials.Length; k++)
        {
            // The product of the wedges' matrices, which carry (f, σf′/γ) from one side to the other.
            (double a, double b, double c, double d) = (1, 0, 0, 1);
            for (int w = 0; w < conductivities.Length; w++)
            {
                ((double sin, double cos), double sigma) = (turns[k, w], conductivities[w]);
                (a, b, c, d) = (cos * a + sin / sigma * c, cos * b + sin / sigma * d, cos * c - sigma * sin * a,
                    cos * d - sigma * sin * b);
            }

            double miss = ridge.IsOpen ? -c : 2 - a - d;
            if (miss <= 0)
                return Math.Min(
                    cap, k == 0 ? Trials[0] : double.Lerp(Trials[k - 1], Trials[k], before / (before - miss)));
            before = miss;
        }

        return cap;
    }

    /// <summary>Up to a factor, the expected error in the cells at the ridge.</summary>
    /// <param name="size">Theirs, relative to the body's features.</param>
    public double Error(double size, int order) => overLaws.Average(gamma => Error(gamma, size, order));

    /// <summary>That, over the part of it that the next order removes from the probes.</summary>
    public double Correction(double size, int order) =>
        Math.Max(Error(size, order), atProbes.Average(gamma => Error(gamma, size, order)))
        / atProbes.Average(gamma => Error(gamma, size, order) - Error(gamma, size, order + 1));

    // Babuška and Suri: rᵞ is approximated with an energy of (h/p²)^2γ, and exactly if γ is 1.
    private static double Error(double gamma, double size, int order) =>
        ((1 - gamma) * (1 - gamma) + 0.01) * Math.Pow(size / (order * order), 2 * gamma);
}
