using EitCluster.Forward;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>The bounded fit of a matrix L, which sees the background and the noise level but no geometry.</summary>
internal static class BoundedFit
{
    /// <summary>The fit's own model resolves no eigenvalue below this share of the largest.</summary>
    private const double Resolution = 1e-7;

    /// <summary>Of more currents than this, only those that probe the interior best are looked at.</summary>
    private const int MostCandidates = 256;

    // The errors of the image's mesh and of the outlines'. A solid body's meshes are much the coarser.
    private static readonly (ModelError Image, ModelError Outlines) Flat = (new(0.05, 1e-5), new(0.03, 1e-6));
    private static readonly (ModelError Image, ModelError Outlines) Solid = (new(0.2, 1e-3), new(0.03, 2e-5));

    /// <summary>The fit takes this many combinations of the currents at most. More add only time.</summary>
    private const int MostFlatCurrents = 24, MostSolidCurrents = 40;

    /// <summary>How many currents that see only noise are taken besides those that see more.</summary>
    private const int SilentCurrents = 10;

    /// <summary>The forward solves after which the search tries nothing new.</summary>
    private const int Budget = 100;

    /// <param name="noise">The standard deviation of one entry of L before symmetrising; 0 for clean data.</param>
    public static FitResult Of(Matrix difference, IBackground background, double noise)
    {
        var body = new EmptyBody(background);
        if (difference.FrobeniusNorm == 0)
            return new FitResult(body, new double[body.Coarse.Mesh.Nodes.Length], []) { Explained = 0 };

        Matrix gram = body.InteriorGram;
        int[] chosen = [.. Enumerable.Range(0, gram.Rows).OrderByDescending(i => gram[i, i]).Take(MostCandidates)];
        Matrix candidates = Matrix.Create(gram.Rows, chosen.Length, (i, k) => i == chosen[k] ? 1 : 0);
        SymmetricEigen spectrum = SymmetricEigen.Of(candidates.TransposeTimes(difference * candidates));
        double norm = spectrum.Values.Max(Math.Abs);
        noise = Math.Max(noise, EvidentNoise(spectrum.Values));

        // Symmetrised noise has eigenvalues up to √(2n) times its entries' deviation.
        double threshold = Math.Max(1.3 * Math.Sqrt(2 * chosen.Length) * noise, Resolution * norm);
        int most = background.Domain.Dimension == 2 ? MostFlatCurrents : MostSolidCurrents;
        Matrix basis =
            candidates * Informative(spectrum, threshold, candidates.TransposeTimes(gram * candidates), most);
        SymmetricEigen reduced = SymmetricEigen.Of(basis.TransposeTimes(difference * basis));
        var problem = new FitProblem(body, basis * reduced.Vectors, InclusionPrior.Any);
        (bool resistive, bool conductive) = (spectrum.Values[0] > threshold, spectrum.Values[^1] < -threshold);
        if (resistive != conductive)
        {
            int sign = conductive ? 1 : -1;
            double[] signal = [.. reduced.Values.Select(value => threshold + 1e-4 * norm - sign * value)];
            problem.Restrict(sign, MatrixForms.Diagonal(signal));
        }

        Observation Allowing(ModelError error) =>
            EntryObservation.Of(reduced.Values, double.Hypot(noise, error.Floor * norm), error.Relative);
        (ModelError ofImage, ModelError ofOutlines) = background.Domain.Dimension == 2 ? Flat : Solid;
        (Observation rough, Observation exact) = (Allowing(ofImage), Allowing(ofOutlines));
        BoundedImage image = problem.Image(rough, norm);
        Explanation best = problem.Search(exact, problem.Starts(image), Budget);
        return problem.Result(exact, best, image);
    }

    /// <summary>
    /// A cautious estimate of the noise from the smallest eigenvalues, so that a level left out or understated does
    /// not turn noise into inclusions. For pure noise of deviation ε the k-th smallest is near πkε/√(8n).
    /// </summary>
    private static double EvidentNoise(double[] eigenvalues)
    {
        int n = eigenvalues.Length, k = n / 4;
        return k < 2 ? 0 : eigenvalues.Select(Math.Abs).Order().ElementAt(k - 1) * Math.Sqrt(8 * n) / (Math.PI * k);
    }

    /// <summary>
    /// The eigenvectors above the noise, then the currents that probe the interior best: that they see nothing is
    /// information too.
    /// </summary>
    private static Matrix Informative(SymmetricEigen spectrum, double threshold, Matrix gram, int most)
    {
        int significant = spectrum.Values.Count(value => Math.Abs(value) > threshold);
        int size = Math.Min(Math.Min(significant + SilentCurrents, most), gram.Rows);
        Matrix signal = spectrum.Map(value => Math.Abs(value) > threshold ? Math.Abs(value) / threshold : 0);
        return SymmetricEigen.Of(signal.Plus(1 / gram.FrobeniusNorm, gram)).Vectors.Slice(.., ..size);
    }

    /// <summary>How wrong a model of L may be: relative to each eigenvalue, and to the largest.</summary>
    private sealed record ModelError(double Relative, double Floor);
}
