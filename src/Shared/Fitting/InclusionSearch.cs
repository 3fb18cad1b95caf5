using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// Decides how many inclusions there are. It drops, rounds, joins, adds, splits and hollows them, refines each
/// proposal, and keeps whatever lowers the cost, until nothing does or the budget of forward solves is spent.
/// </summary>
internal sealed class InclusionSearch(OutlineFit fit, int budget)
{
    /// <summary>The spacing of the places where a missed inclusion is looked for.</summary>
    private const double FlatSpacing = 0.08, SolidSpacing = 0.14;

    /// <summary>A share of the body's area.</summary>
    private const double Crowded = 0.35;

    private bool hasLined;

    public Explanation Run(IEnumerable<Inclusion[]> starts)
    {
        // The empty explanation competes only at the end: a start may cost more merely for its spurious parts.
        Explanation current = fit.Best(starts);
        while (Improve(current) is { } better)
            current = better;
        Explanation nothing = fit.Evaluate([]);
        return current.Cost < nothing.Cost ? current : nothing;
    }

    private Explanation? Improve(Explanation current)
    {
        IEnumerable<Inclusion[]> others = Lined(current).Concat(Proposals.Rounded(current.Inclusions))
            .Concat(Proposals.Gathered(current.Inclusions)).Concat(Proposals.Joined(current.Inclusions));
        if (current.Inclusions.Length < Segmentation.MostInclusions)
        {
            others = others.Concat(Added(current)).Concat(Proposals.Split(current.Inclusions))
                .Concat(Proposals.Hollowed(current.Inclusions));
        }

        // Dropping is never cut short by the budget, since a false inclusion is the worst of the errors.
        return Dropped(current).Concat(fit.Solves < budget ? others.TakeWhile(_ => fit.Solves < budget) : [])
            .Select(proposal => fit.Refine(proposal, rival: current.Cost))
            .FirstOrDefault(trial => trial.Cost < current.Cost - 1);
    }

    /// <summary>Each inclusion left out, if the linearised model says that the others might make up for it.</summary>
    private IEnumerable<Inclusion[]> Dropped(Explanation current) =>
        Dedicated.Map<Inclusion, (Inclusion[] Inclusions, double Cost)>(current.Inclusions, () => gone =>
            {
                Explanation rest = fit.Evaluate([.. current.Inclusions.Where(other => !ReferenceEquals(other, gone))]);
                return (rest.Inclusions, rest.Cost - Attainable(rest));
            })
            .Where(rest => rest.Cost < current.Cost + 2 * InclusionPrior.Novelty)
            .OrderBy(rest => rest.Cost)
            .Select(rest => rest.Inclusions);

    /// <summary>
    /// Whatever lines the wall screens the rest, and much else explains it almost as well. It is tried once, if the
    /// inclusions fill a good part of a flat body.
    /// </summary>
    private IEnumerable<Inclusion[]> Lined(Explanation current)
    {
        (Medium medium, Inclusion[] all) = (current.Field.Medium, current.Inclusions);
        if (hasLined || medium.Dimension == 3 || all.Any(each => each.IsHole)
            || all.Sum(each => each.Radius * each.Radius) < Crowded)
            yield break;
        hasLined = true;
        yield return Proposals.Lining(medium.Mesh.Outline(), all.MaxBy(each => each.Radius)!.Sign);
    }

    private double Attainable(Explanation from)
    {
        if (from.Inclusions.Length == 0)
            return 0;
        (_, Matrix curvature, double[] descent) = fit.Linearise(from);
        return Vectors.Dot(descent, DenseCholesky.Factor(curvature.Stiffened()).Solve(descent)) / 2;
    }

    /// <summary>For each sign, a small disk or ball where one would explain most of what the others cannot.</summary>
    private IEnumerable<Inclusion[]> Added(Explanation current)
    {
        IEnumerable<(Point Place, double Gain, double Moment)> best = Dipoles(current)
            .Where(dipole => dipole.Gain > fit.Prior.Admission / 2 && dipole.Moment * fit.Prior.OnlySign >= 0)
            .OrderByDescending(dipole => dipole.Gain)
            .DistinctBy(dipole => dipole.Moment > 0);
        foreach ((Point place, _, double moment) in best)
        {
            // Metal or plastic of radius r has the moment of about d times its measure.
            int d = current.Field.Medium.Dimension;
            double filled = Inclusion.RadiusOf(Math.Abs(moment), d);
            double radius = Math.Clamp(filled / Math.Pow(d, 1.0 / d), d == 2 ? 0.04 : 0.1, 0.2);
            double contrast = Math.Sign(moment) * Math.Pow(filled / radius, d);
            yield return [.. current.Inclusions, Inclusion.Round(d, place, radius, contrast)];
        }
    }

    /// <summary>At each free site, the best ∫s dx and what it gains, with the inclusions free to adapt.</summary>
    private IEnumerable<(Point Place, double Gain, double Moment)> Dipoles(Explanation current)
    {
        (Field field, Medium medium) = (current.Field, current.Field.Medium);
        double spacing = medium.Dimension == 2 ? FlatSpacing : SolidSpacing;
        int[] sites = [.. Enumerable.Range(0, medium.Measures.Length).Where(t => field.Contrasts[t] == 0)
            .Where(t => medium.Dimension == 2 || !IsAtWall(medium.Mesh.Cells[t]))
            .DistinctBy(t => Floor(medium.Centroids[t] / spacing))];
        var changes = new Matrix(sites.Length, field.Difference.Length);
        for (int k = 0; k < sites.Length; k++)
            field.Sensitivity(sites[k], changes.Row(k));
        Matrix response = fit.Data.Response(changes), shared = new(sites.Length, 1);
        if (current.Inclusions.Length > 0)
        {
            (Matrix present, Matrix curvature, _) = fit.Linearise(current);
            shared = DenseCholesky.Factor(curvature.Stiffened()).Whiten(present.TimesTranspose(response)).Transpose();
        }

        foreach ((int k, int site) in sites.Index())
        {
            double pull = Vectors.Dot(response.Row(k), current.Residual);
            double stiffness = response.Row(k).SumOfSquares() - shared.Row(k).SumOfSquares();
            if (stiffness > 0)
                yield return (medium.Centroids[site], pull * pull / (2 * stiffness),
                    medium.Measures[site] * pull / stiffness);
        }

        bool IsAtWall(Simplex cell) => Enumerable.Range(0, cell.Corners).Count(k => medium.OnWall[cell[k]]) > 1;

        static Point Floor(Point p) => new(Math.Floor(p.X), Math.Floor(p.Y), Math.Floor(p.Z));
    }
}
