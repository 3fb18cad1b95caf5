using EitCluster.Forward;
using EitCluster.Meshing;
using EitCluster.Studies;
using Serilog;
using Serilog.Events;

namespace EitCluster.Adaptivity;

/// <summary>Refines a mesh until the expected map meets a tolerance: solve, estimate, mark, refine.</summary>
internal static class Adaptation
{
    // The estimate must come below this share of the tolerance, which leaves room for its own error and the samples'.
    // In space a further step costs too much to be as careful.
    private const double FlatMargin = 0.5, SolidMargin = 0.8;

    // A step aims this far below that, for predictions are hopeful, and never further than this below where it is.
    private const double Aim = 0.6, LongestStep = 3e-3;

    private const int MostSteps = 24, MostFutileSteps = 3;

    /// <summary>
    /// The most unknowns that refinement makes. The estimate takes a basis of up to three times as many.
    /// </summary>
    public static int MostUnknowns(int dimension) => dimension == 2 ? 300_000 : 150_000;

    /// <param name="mostUnknowns">A lower limit than the usual one, and its cause in words.</param>
    public static MeshChoice Of(
        Study study, PixelLaws laws, Mesh mesh, int order, double tolerance, (int Count, string Cause) mostUnknowns)
    {
        var estimator = new ErrorEstimator(study, laws);
        double goal = tolerance * (mesh.Dimension == 2 ? FlatMargin : SolidMargin);
        (Mesh Mesh, ErrorMap Map)? best = null;
        for (int step = 1, futile = 0; ; step++)
        {
            ErrorMap map = estimator.Of(mesh, order);
            Log.Write(
                map.Comparison.Unknowns > 20_000 ? LogEventLevel.Information : LogEventLevel.Debug,
                "Order {Order} with {Unknowns:N0} unknowns leaves a mesh error of {Error:0.0e0}.",
                order, map.Comparison.Unknowns, map.Relative);
            futile = map.Relative < 0.8 * (best?.Map.Relative ?? double.PositiveInfinity) ? 0 : futile + 1;
            best = best is null || map.Relative < best.Value.Map.Relative ? (mesh, map) : best;
            if (map.Relative <= goal)
                return Result(limit: null);

            double wanted = Math.Max(Aim * goal * map.Comparison.Size, LongestStep * map.Total);
            double room =
                mesh.Cells.Length * (double)(mostUnknowns.Count - map.Comparison.Unknowns) / map.Comparison.Unknowns;

            // Keeping a mesh conforming adds about half as much again.
            var marking = Marking.Reaching(wanted, mesh.Cells.Length + room / 1.5, map, order, mesh.Dimension);
            if (marking.Error > 0.8 * map.Total || futile == MostFutileSteps || step == MostSteps)
                return Result(Limit(map, mesh, isFull: futile < MostFutileSteps, mostUnknowns.Cause));
            Mesh next = marking.Refine(mesh, map);
            if (room / (next.Cells.Length - mesh.Cells.Length) is < 0.85 and var share)
            {
                double cells = mesh.Cells.Length + 0.8 * share * (marking.Cells - mesh.Cells.Length);
                next = Marking.Reaching(wanted, cells, map, order, mesh.Dimension).Refine(mesh, map);
            }

            mesh = next;
        }

        MeshChoice Result(string? limit)
        {
            (Mesh chosen, ErrorMap map) = best.Value;
            limit = map.Relative <= tolerance ? null : limit;
            return new MeshChoice(chosen, order, new MeshError(map.Total, map.Comparison.FinerUnknowns, limit));
        }
    }

    private static string Limit(ErrorMap map, Mesh mesh, bool isFull, string whyFull) =>
        map.Hotspots.MaxBy(spot => spot.Errors[^1]) is { } corner && corner.Errors[^1] > map.Total / 4
            ? $"the corner at {mesh.Nodes[corner.Node].ToString(mesh.Dimension)}, where the current is pinched more "
              + "sharply than any mesh can follow. Part the shapes there, or join them along a side"
        : isFull ? whyFull
        : map.Relative < 1e-7 ? "round-off, which grows with the contrast"
        : "a feature that further refinement does not resolve";
}
