using EitCluster.Fitting;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// The fit to a tank, in rounds: the inclusions show how large the errors are, and that sharpens the inclusions. The
/// rounds end when their number stays the same.
/// </summary>
internal static class TankFit
{
    private const int Rounds = 3;
    private const int Budget = 150;

    /// <summary>The result, and the L that its inclusions give in the liquid as it now is.</summary>
    public static (FitResult Fit, Matrix Difference) Of(FitProblem problem, TankChange change)
    {
        // L is proportional to the liquid's resistivity, which at first is taken to be the reference's.
        (double resistivity, int count) = (1, -1);
        var errors = new SystematicErrors(change.Observation(), change.Estimate, change.Basis, change.Map);
        MixedObservation data = errors.Allowed(resistivity);
        BoundedImage image = problem.Image(data, change.Estimate.FrobeniusNorm);
        IEnumerable<Inclusion[]> starts = problem.Starts(image);
        for (int round = 1; ; round++)
        {
            Explanation best = problem.Search(data, starts, Budget);
            Matrix difference = resistivity * Packed.Unpack(best.Field.Difference, change.Basis.Columns);
            if (round == Rounds || best.Inclusions.Length == count)
                return (problem.Result(data, best, image), difference);

            errors.LearnFrom(Packed.Of(difference));
            resistivity = change.ResistivityRatio(difference);
            (data, starts, count) = (errors.Allowed(resistivity), [best.Inclusions], best.Inclusions.Length);
        }
    }
}
