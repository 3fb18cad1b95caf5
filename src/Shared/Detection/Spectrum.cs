using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>The eigensystem of the symmetrised L, and how far down it can be believed.</summary>
/// <param name="Norm">‖L‖₂.</param>
/// <param name="Values">The eigenvalues over <paramref name="Norm"/>, by falling magnitude.</param>
/// <param name="Modes">The eigenvectors, in columns: the current patterns that the methods work in.</param>
/// <param name="Floor">δ, a bound on the error of L, over <paramref name="Norm"/>.</param>
internal sealed record Spectrum(double Norm, double[] Values, Matrix Modes, double Floor, AnomalySign Sign)
{
    /// <summary>Some hundred times the error of a computed eigenvalue.</summary>
    public const double RoundOff = 1e-13;

    /// <summary>Below this, eigenvalues of the other sign are put down to rounded digits or solver error.</summary>
    private const double FaintestOtherSign = 1e-4;

    /// <summary>How many singular values stand above the floor.</summary>
    public int Rank => Values.Count(value => Math.Abs(value) > Floor);

    public static Spectrum Of(Matrix difference, double noiseLevel, int dimension = 2)
    {
        Matrix symmetric = difference.Symmetrised();
        int n = symmetric.Rows;
        double scale = symmetric.Values.Max(Math.Abs);
        if (!double.IsNormal(scale))
            return new Spectrum(0, new double[n], Matrix.Identity(n), RoundOff, AnomalySign.None);

        var eigen = SymmetricEigen.Of(1 / scale * symmetric);
        int[] order = [.. Enumerable.Range(0, n).OrderByDescending(k => Math.Abs(eigen.Values[k]))];
        double largest = Math.Abs(eigen.Values[order[0]]);
        double[] values = [.. order.Select(k => eigen.Values[k] / largest)];
        (double floor, AnomalySign sign) = Judge(values, noiseLevel, dimension);
        var modes = Matrix.Create(n, n, (i, k) => eigen.Vectors[i, order[k]]);
        return new Spectrum(scale * largest, values, modes, floor, sign);
    }

    public double Magnitude(int mode) => mode < Values.Length ? Math.Abs(Values[mode]) : 0;

    private static (double Floor, AnomalySign Sign) Judge(double[] values, double noiseLevel, int dimension)
    {
        // The level refers to the clean matrix, whose norm is at most that of the noisy one over 1 − level.
        double noise = noiseLevel / (1 - Math.Min(noiseLevel, 0.5));
        double[] opposed = [.. values.Where(value => value * values[0] < 0).Select(Math.Abs)];
        double floor = Math.Max(RoundOff, Math.Max(noise, Plateau(opposed, dimension)));
        double strongest = opposed.FirstOrDefault();
        if (strongest > Math.Max(1.5 * floor, FaintestOtherSign))
            return (floor, AnomalySign.Both);

        // With one sign, whatever has the other is error, and the error may well be larger than the part that shows.
        if (strongest > noise)
            floor = Math.Max(floor, 2 * strongest);
        return (floor, floor >= 1 ? AnomalySign.None : values[0] < 0 ? AnomalySign.Conductive : AnomalySign.Resistive);
    }

    /// <summary>
    /// An inclusion's eigenvalues fall geometrically, whereas those of noise crowd together. This finds noise that
    /// nobody declared and that the asymmetry cannot show, because the matrix was symmetrised.
    /// </summary>
    private static double Plateau(double[] falling, int dimension)
    {
        for (int k = 0; k + 4 < falling.Length; k++)
        {
            // A ball's multipoles crowd too, five and more together, but only noise stays level to the end.
            bool staysLevel = dimension == 2 || falling[k] < 4 * falling[(k + falling.Length) / 2];
            if (falling[k] < 1.5 * falling[k + 4] && staysLevel)
                return 1.25 * falling[k];
        }

        return 0;
    }
}
