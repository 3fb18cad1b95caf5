using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>The steps of a fit to any data: an image, outlines from it, and the capped image.</summary>
/// <param name="basis">A column for each combination of the background's currents that L is written in.</param>
internal sealed class FitProblem(EmptyBody body, Matrix basis, InclusionPrior prior)
{
    // The cells across an inclusion's radius in a solid body: to find its size roughly, and to judge it.
    private const double RoughSteps = 2.2, FineSteps = 3.5;

    /// <summary>The rough mesh's larger error would otherwise be explained by false inclusions.</summary>
    private const double RoughDoubt = 2.5;

    /// <summary>More inclusions than this share the cells of so many.</summary>
    private const int FewInclusions = 4;

    private readonly Medium coarse = body.Coarse.In(basis);
    private readonly Lazy<Medium> halved = new(() => body.Halved().In(basis));
    private Bounds bounds = Bounds.Physical(body.Coarse);

    private bool IsFlat => coarse.Dimension == 2;

    /// <summary>Allows one sign only, and no more of it in any cell than monotonicity does.</summary>
    /// <param name="signal">∓L + δI, which is positive definite.</param>
    public void Restrict(int sign, Matrix signal)
    {
        bounds = bounds.Monotone(coarse.Solve(new double[coarse.Measures.Length]), DenseCholesky.Factor(signal), sign);
        prior = prior with { OnlySign = sign };
    }

    /// <param name="norm">‖L‖₂, roughly.</param>
    public BoundedImage Image(Observation data, double norm)
    {
        double amplitude = 10 * norm / basis.TransposeTimes(body.InteriorGram * basis).FrobeniusNorm;
        return new BoundedImage(coarse, data, Math.Clamp(amplitude, 1e-12, 1), bounds);
    }

    /// <summary>The image read boldly, with hills kept apart, and cautiously if that gives fewer of them.</summary>
    public IEnumerable<Inclusion[]> Starts(BoundedImage image) =>
        ((double[])[0.8, 0.4]).Select(saddle => Segmentation.Of(coarse, image.Contrasts, saddle))
        .DistinctBy(start => start.Length);

    /// <summary>The most probable inclusions that some starts lead to.</summary>
    /// <param name="budget">The forward solves after which nothing new is tried.</param>
    public Explanation Search(Observation data, IEnumerable<Inclusion[]> starts, int budget)
    {
        if (IsFlat)
            return new InclusionSearch(Outlines(data, []), budget).Run(starts);

        // A solid mesh is fine only round the inclusions, so it follows them as they become known.
        Inclusion[][] guesses = [.. starts];
        OutlineFit rough =
            Outlines(new DoubtedObservation(data, RoughDoubt), [.. guesses.SelectMany(guess => guess)], RoughSteps);
        Inclusion[] first = new InclusionSearch(rough, budget: 0).Run(guesses).Inclusions;
        Explanation best = new InclusionSearch(Outlines(data, first), budget / 2).Run([first]);
        return best.Inclusions.All(found => first.Any(known => IsAlike(found, known)))
            ? best
            : new InclusionSearch(Outlines(data, best.Inclusions), budget: 0).Run([best.Inclusions]);
    }

    /// <summary>The fit of outlines, on a mesh that resolves these and others like them.</summary>
    public OutlineFit Outlines(Observation data, Inclusion[] near) => Outlines(data, near, FineSteps);

    /// <summary>The outlines' contrasts are the caps, which an image of free cells cannot find for itself.</summary>
    public FitResult Result(Observation data, Explanation best, BoundedImage image)
    {
        double[] contrasts = [0, .. best.Phantom.Footprints.Select(footprint => footprint.Cap())];
        double[] capped = image.Within(bounds.Capped(contrasts.Min(), contrasts.Max()));
        ILookup<bool, Footprint> isHole = best.Phantom.Footprints.ToLookup(footprint => footprint.Inclusion.IsHole);
        Shape[] holes = [.. isHole[true].Select(hole => hole.Outline(body.Frame, sharpened: true))];
        return new FitResult(body, capped, [.. isHole[false].Select(footprint => InWorld(footprint, holes))])
        {
            Explained = best.Inclusions.Length == 0 ? 0 : 1 - best.Residual.SumOfSquares() / data.Values.SumOfSquares(),
        };
    }

    private static bool IsAlike(Inclusion a, Inclusion b) =>
        a.Center.DistanceTo(b.Center) + Math.Abs(a.Radius - b.Radius) < 0.25 * b.Radius;

    private OutlineFit Outlines(Observation data, Inclusion[] near, double steps)
    {
        steps *= Math.Cbrt((double)FewInclusions / Math.Max(FewInclusions, near.Length));
        Medium medium = IsFlat ? halved.Value : body.Around(near.Select(each => each.Outline()), steps).In(basis);
        return new OutlineFit(medium, body, data, prior);
    }

    private FoundInclusion InWorld(Footprint footprint, Shape[] holes)
    {
        Shape outline = footprint.Outline(body.Frame, sharpened: true);
        Shape[] own = [.. holes.Where(hole => hole.Bounds.Meets(outline.Bounds))];
        double ratio = BoundedContrast.Ratio(footprint.Inclusion.TypicalContrast);
        return new FoundInclusion(own.Length == 0 ? outline : new Hollow(outline, own), ratio);
    }
}
