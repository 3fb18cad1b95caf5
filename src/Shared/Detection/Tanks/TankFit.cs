using EitCluster.Detection.Fitting;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Tanks;

/// <summary>The fit to a tank, in rounds: the inclusions show the size of the errors, and that sharpens the inclusions.</summary>
internal static class TankFit
{
    private const int Rounds = 2;
    private const int Budget = 150;

    /// <summary>The result, and the L that its inclusions give in the liquid as it now is.</summary>
    public static (FitResult Fit, Matrix Difference) Of(FitProblem problem, TankChange change, Matrix basis, Matrix map)
    {
        var errors = new SystematicErrors(change.Observation(), change.Estimate, basis, map);
        MixedObservation data = errors.Allowed(gain: 1);
        BoundedImage image = problem.Image(data, change.Estimate.FrobeniusNorm);
        IEnumerable<Inclusion[]> starts = problem.Starts(image);
        double gain = 1;
        for (int round = 1; ; round++)
        {
            Explanation best = new InclusionSearch(problem.Outlines(data), Budget).Run(starts);
            Matrix difference = gain * Packed.Unpack(best.Field.Difference, basis.Columns);
            if (round == Rounds)
                return (problem.Result(data, best, image), difference);

            // L is proportional to the liquid's resistivity.
            errors.LearnFrom(Packed.Of(difference));
            gain = Math.Clamp(1 + change.ResistivityDrift(difference), 0.2, 5);
            (data, starts) = (errors.Allowed(gain), [best.Inclusions]);
        }
    }
}
