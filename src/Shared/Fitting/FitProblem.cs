using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>The steps of a fit to any data: an image, outlines from it, and the capped image.</summary>
/// <param name="basis">A column for each combination of the background's currents that L is written in.</param>
internal sealed class FitProblem(FitSpace space, Matrix basis, InclusionPrior prior)
{
    private readonly Scattering coarse = space.CoarseModel(basis);
    private readonly Scattering fine = space.Model(new FitMesh(space.Coarse.Mesh.Refined()), basis);
    private Bounds bounds = Bounds.Physical(space.Coarse.Mesh);

    /// <summary>Allows one sign only, and no more of it in any cell than monotonicity does.</summary>
    /// <param name="signal">∓L + δI, which is positive definite.</param>
    public void Restrict(int sign, Matrix signal)
    {
        Field background = coarse.Solve(new double[coarse.Mesh.Areas.Length]);
        bounds = bounds.Monotone(background, DenseCholesky.Factor(signal), sign);
        prior = prior with { OnlySign = sign };
    }

    /// <param name="norm">‖L‖₂, roughly.</param>
    public BoundedImage Image(Observation data, double norm)
    {
        double amplitude = 10 * norm / basis.TransposeTimes(space.InteriorGram * basis).FrobeniusNorm;
        return new BoundedImage(coarse, data, Math.Clamp(amplitude, 1e-12, 1), bounds);
    }

    /// <summary>The image read boldly, with hills kept apart, and cautiously if that gives fewer of them.</summary>
    public IEnumerable<Inclusion[]> Starts(BoundedImage image) =>
        ((double[])[0.8, 0.4]).Select(saddle => Segmentation.Of(space.Coarse, image.Contrasts, saddle))
            .DistinctBy(start => start.Length);

    public OutlineFit Outlines(Observation data) => new(fine, space.Wall, data, prior);

    /// <summary>The outlines' contrasts are the caps, which an image of free cells cannot find for itself.</summary>
    public FitResult Result(Observation data, Explanation best, BoundedImage image)
    {
        double[] contrasts = [0, .. best.Phantom.Footprints.Select(footprint => footprint.Cap())];
        double[] capped = image.Within(bounds.Capped(contrasts.Min(), contrasts.Max()));
        return new FitResult(space, capped, [.. best.Phantom.Footprints.Select(InWorld)])
        {
            Explained = best.Inclusions.Length == 0 ? 0 : 1 - best.Residual.SumOfSquares() / data.Values.SumOfSquares(),
        };
    }

    private FoundInclusion InWorld(Footprint footprint) => new(
        new Polygon([.. footprint.Outline().Vertices.Select(space.Frame.Global)]),
        BoundedContrast.Ratio(footprint.Inclusion.TypicalContrast));
}
