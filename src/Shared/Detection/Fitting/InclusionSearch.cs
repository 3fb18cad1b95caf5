using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Fitting;

/// <summary>
/// Decides how many inclusions there are. It drops, joins, adds and splits them, refines each proposal, and keeps
/// whatever lowers the cost, until nothing does or the budget of forward solves is spent.
/// </summary>
internal sealed class InclusionSearch(OutlineFit fit, int budget)
{
    private const int OutlinePoints = 48;
    private const int Steps = 20;

    /// <summary>An inclusion is tried as two from this ratio of its length to the diameter of an equal disk.</summary>
    private const double Elongated = 1.25;

    public Explanation Run(IEnumerable<Inclusion[]> starts)
    {
        Explanation best = fit.Evaluate([]);
        List<Explanation> tried = [];
        foreach (Inclusion[] start in starts)
            tried.Add(fit.Refine(start, Steps));

        // The empty explanation competes only at the end: a start may cost more merely for its spurious parts.
        Explanation current = tried.MinBy(explanation => explanation.Cost) ?? best;
        while (Improve(current) is { } better)
            current = better;
        current = fit.Refine(current.Inclusions, Steps);
        return current.Cost < best.Cost ? current : best;
    }

    private Explanation? Improve(Explanation current)
    {
        // Dropping is never cut short by the budget, since a false inclusion is the worst of the errors.
        IEnumerable<Inclusion[]> proposals = Dropped(current).Concat(
            Joined(current).Concat(Added(current)).Concat(Split(current)).TakeWhile(_ => fit.Solves < budget));
        return proposals.Select(proposal => fit.Refine(proposal, Steps, current.Cost))
            .FirstOrDefault(trial => trial.Cost < current.Cost - 1);
    }

    /// <summary>Each inclusion left out, if the linearised model says that the others might make up for it.</summary>
    private IEnumerable<Inclusion[]> Dropped(Explanation current) =>
        current.Inclusions
            .Select(gone => fit.Evaluate([.. current.Inclusions.Where(other => !ReferenceEquals(other, gone))]))
            .Select(rest => (rest.Inclusions, Cost: rest.Cost - Attainable(rest)))
            .Where(rest => rest.Cost < current.Cost + 2 * InclusionPrior.Admission)
            .OrderBy(rest => rest.Cost)
            .Select(rest => rest.Inclusions);

    private double Attainable(Explanation from)
    {
        if (from.Inclusions.Length == 0)
            return 0;
        (_, Matrix curvature, double[] descent) = fit.Linearise(from);
        return Vectors.Dot(descent, Factor(curvature).Solve(descent)) / 2;
    }

    /// <summary>Neighbours of one sign, as one outline round both.</summary>
    private static IEnumerable<Inclusion[]> Joined(Explanation current)
    {
        Inclusion[] all = current.Inclusions;
        for (int i = 0; i < all.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (all[i].Sign == all[j].Sign && Join(all[i], all[j]) is { } joined)
                    yield return [.. all.Where((_, k) => k != i && k != j), joined];
            }
        }
    }

    private static Inclusion? Join(Inclusion a, Inclusion b)
    {
        (Polygon first, Polygon second) = (new(a.Outline(OutlinePoints)), new(b.Outline(OutlinePoints)));
        double gap = first.Vertices.Min(point => second.Contains(point) ? 0 : second.DistanceToOutline(point));
        if (gap > (a.Radius + b.Radius) / 2)
            return null;

        // Walk round each outline, leaving out the part that faces the other or lies inside it.
        static IEnumerable<Point> FarSide(Polygon own, Polygon other, double reach)
        {
            Point[] points = own.Vertices;
            int nearest = Enumerable.Range(0, points.Length).MinBy(k => points[k].DistanceTo(other.Centroid));
            return points.Skip(nearest).Concat(points.Take(nearest))
                .Where(point => !other.Contains(point) && other.DistanceToOutline(point) > reach);
        }

        double reach = gap + Math.Min(a.Radius, b.Radius) / 4;
        Point[] round = [.. FarSide(first, second, reach), .. FarSide(second, first, reach)];
        double contrast = (first.Area * a.TypicalContrast + second.Area * b.TypicalContrast) / (first.Area + second.Area);
        return round.Length >= 3 && new Polygon(round).SignedArea > 0 ? Inclusion.Along(round, contrast) : null;
    }

    /// <summary>A small disk where one would explain most of what the present inclusions cannot.</summary>
    private IEnumerable<Inclusion[]> Added(Explanation current)
    {
        if (current.Inclusions.Length >= Segmentation.MostInclusions)
            yield break;
        (Field field, FitMesh mesh) = (current.Field, current.Field.Mesh);
        int[] sites = [.. Enumerable.Range(0, mesh.Areas.Length).Where(t => field.Contrasts[t] == 0)
            .DistinctBy(t => (Math.Floor(mesh.Centroids[t].X / 0.08), Math.Floor(mesh.Centroids[t].Y / 0.08)))];
        var changes = new Matrix(sites.Length, field.Difference.Length);
        for (int k = 0; k < sites.Length; k++)
            field.Sensitivity(sites[k], changes.Row(k));
        Matrix response = fit.Data.Response(changes), shared = new(sites.Length, 1);
        if (current.Inclusions.Length > 0)
        {
            (Matrix present, Matrix curvature, _) = fit.Linearise(current);
            shared = Factor(curvature).Whiten(present.TimesTranspose(response)).Transpose();
        }

        (double gain, int site, double moment) = (InclusionPrior.Admission / 2, -1, 0);
        for (int k = 0; k < sites.Length; k++)
        {
            double pull = Vectors.Dot(response.Row(k), current.Residual);
            double stiffness = Vectors.Dot(response.Row(k), response.Row(k)) - Vectors.Dot(shared.Row(k), shared.Row(k));
            if (stiffness > 0 && pull * pull / (2 * stiffness) > gain)
                (gain, site, moment) = (pull * pull / (2 * stiffness), sites[k], mesh.Areas[sites[k]] * pull / stiffness);
        }

        if (site < 0)
            yield break;
        double radius = Math.Clamp(Math.Sqrt(Math.Abs(moment) / Math.PI), 0.04, 0.2);
        Inclusion added = Inclusion.Round(new Disk(mesh.Centroids[site], radius), moment / (Math.PI * radius * radius));
        yield return [.. current.Inclusions, added];
    }

    /// <summary>Each inclusion as two disks along its longest axis, the most elongated first.</summary>
    private static IEnumerable<Inclusion[]> Split(Explanation current) =>
        from inclusion in current.Inclusions
        where current.Inclusions.Length < Segmentation.MostInclusions
        let outline = inclusion.Outline(OutlinePoints)
        let start = outline.MaxBy(point => point.DistanceTo(inclusion.Center))
        let end = outline.MaxBy(point => point.DistanceTo(start))
        let radius = Math.Sqrt(new Polygon(outline).Area / Math.Tau)
        let elongation = start.DistanceTo(end) / (2 * Math.Sqrt(2) * radius)
        where elongation > Elongated
        orderby elongation descending
        let inwards = 0.8 * radius / start.DistanceTo(end) * (end - start)
        select (Inclusion[])
        [
            .. current.Inclusions.Where(other => !ReferenceEquals(other, inclusion)),
            Inclusion.Round(new Disk(start + inwards, 0.9 * radius), inclusion.TypicalContrast),
            Inclusion.Round(new Disk(end - inwards, 0.9 * radius), inclusion.TypicalContrast),
        ];

    private static DenseCholesky Factor(Matrix curvature) =>
        DenseCholesky.Factor(curvature.Stiffened());
}
