using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// A false inclusion takes up some error of the model, and the errors then seem small, which makes it seem certain. So
/// each is left out in turn, with the others and the errors' sizes free to make up for it.
/// </summary>
/// <param name="errors">As the search left them.</param>
/// <param name="resistivity">The factor by which the data's L exceeds the model's.</param>
internal sealed class InclusionProof(FitProblem problem, SystematicErrors errors, double resistivity)
{
    /// <summary>The log-likelihood that an inclusion must gain over the model's errors.</summary>
    public const double LeastEvidence = 12;

    /// <summary>The same for a speck beside a stronger object, which is how most errors of a model look.</summary>
    public const double SpecksEvidence = 30;

    /// <summary>From this evidence on, no refit of the others is tried.</summary>
    private const double Certain = 200;

    /// <summary>The inclusions that are left, and for each but the holes what is lost without it.</summary>
    /// <param name="hazy">The errors that may grow in an inclusion's place.</param>
    public (Explanation Best, double[] Evidence) Of(Explanation best, SystematicErrors hazy)
    {
        while (best.Inclusions.Length > 0)
        {
            Inclusion[] all = best.Inclusions;
            OutlineFit fit = problem.Outlines(errors.Allowed(resistivity), all);

            // A hole is no object, and filling it would make one of the liquid inside. Holes come last.
            Inclusion[][] rests = [.. all.Where(each => !each.IsHole)
                .Select(gone => all.Where(other => !ReferenceEquals(other, gone)).ToArray())];
            (SystematicErrors Errors, double Cost)[] settled = Dedicated.Map<Inclusion[], (SystematicErrors, double)>(
                [all, .. rests], () => set => Settled(hazy, fit, set));
            double[] evidence = [.. settled.Skip(1).Select(without => without.Cost - settled[0].Cost)];
            bool IsLesser(int k) => evidence[k] < evidence.Max();
            for (int k = 0; k < evidence.Length; k++)
                evidence[k] = IsLesser(k) && IsSliver(best.Phantom.Footprints[k]) ? 0 : evidence[k];

            double Spare(int k) => evidence[k]
                - (IsLesser(k) && all[k].Outline().Radius < Proposals.Speck ? SpecksEvidence : LeastEvidence);
            int weakest = Enumerable.Range(0, evidence.Length).OrderBy(Spare).FirstOrDefault(-1);
            if (weakest < 0 || evidence[weakest] > Certain)
                return (best, evidence);

            // The others may make up for it by moving further than a linear step foresees.
            SystematicErrors wider = settled[weakest + 1].Errors;
            fit = problem.Outlines(wider.Allowed(resistivity), all);
            Explanation rest = fit.Refine(rests[weakest]);
            (wider, double cost) = Settled(wider, fit, rest.Inclusions);
            evidence[weakest] = Math.Min(evidence[weakest], cost - settled[0].Cost);
            if (Spare(weakest) >= 0)
                return (best, evidence);
            (hazy, best) = (wider, rest);
        }

        return (best, []);
    }

    /// <summary>
    /// An outline that is twisted or pressed to the wall until little is inside takes up errors, and is no object. Nor
    /// is a speck that a solid's cells cannot resolve.
    /// </summary>
    private static bool IsSliver(Footprint footprint)
    {
        const double Unresolved = 0.08;
        int dimension = footprint.Inclusion.Dimension;
        Shape fitted = footprint.Outline(new Frame(default, 1), sharpened: false);
        double radius = Inclusion.RadiusOf(fitted.Measure, dimension);
        return radius < 0.35 * footprint.Inclusion.Radius || (dimension == 3 && radius < Unresolved);
    }

    private (SystematicErrors Errors, double Cost) Settled(
        SystematicErrors from, OutlineFit fit, Inclusion[] inclusions)
    {
        Explanation at = fit.Evaluate(inclusions);
        (_, double[] gradient, double[] curvature) = fit.Prior.Of(inclusions);
        Matrix? slopes = inclusions.Length > 0 ? resistivity * at.Phantom.Sensitivities(at.Field) : null;
        return from.Settled([.. at.Field.Difference.Select(entry => resistivity * entry)], slopes, gradient, curvature);
    }
}
