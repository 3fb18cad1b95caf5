using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solids;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>Chooses what a study is solved on, and says how far that can be trusted.</summary>
internal static class MeshDesign
{
    // A first mesh with more unknowns than this would leave too little room for refinement.
    private const int RoomyUnknowns = 60_000;

    /// <summary>The mesh that is given, or else one refined for the study's tolerance, with the laws on it.</summary>
    public static (MeshChoice Choice, PixelLaws Laws) Choose(Study study)
    {
        if (study.MeshTolerance is not { } tolerance)
        {
            MemoryNeed.Require(study, study.MeshNodes * Math.Pow(study.GivenOrder, study.Dimension), study.GivenOrder);
            Mesh given = StudyMeshes.Given(study);
            return (new MeshChoice(given, study.GivenOrder), new PixelLaws(study, given));
        }

        (Mesh coarse, int order) = Start(study, tolerance);
        MemoryNeed.Require(study, Finer(study, order) * Basis.EstimateCount(coarse, order), order + 1);
        var laws = new PixelLaws(study, coarse);
        MeshChoice Refined(int p, (int, string) most) => Adaptation.Of(study, laws, coarse, p, tolerance, most);

        // The user's own mesh is left as it is, if that will do.
        MeshChoice choice = study.Domain.Mesh is not null && study.GivenOrder < order
            && Refined(study.GivenOrder, (0, "")) is { Error.Limit: null } asItIs
                ? asItIs
                : Refined(order, MostUnknowns(study, order));
        return (choice, laws.IsMeshFree ? laws : new PixelLaws(study, choice.Mesh));
    }

    /// <summary>
    /// The error of a mesh that is given; null if a better solution would cost far more than the run.
    /// </summary>
    /// <param name="full">The solver on that mesh.</param>
    public static MeshError? ErrorOf(Discretisation body, PixelLaws laws, FullModel full)
    {
        (Study study, Mesh mesh, int order) = (body.Study, body.Mesh, body.Basis.Order);
        var estimator = new ErrorEstimator(study, laws);
        if (order > 1 || study.Domain.Mesh is not null)
        {
            double finer = Basis.EstimateCount(mesh, order + 1);
            if (finer > 3 * Adaptation.MostUnknowns(mesh.Dimension)
                || !MemoryNeed.Fits(study, finer + body.Basis.Count, order + 1))
                return null;
            ErrorMap map = estimator.Of(mesh, order);
            return new MeshError(map.Total, map.Comparison.FinerUnknowns);
        }

        double[] under = [.. body.BackgroundUnder(full.Conductivity).Select(cell => cell.Greatest)];
        Matrix[] own = full.Maps(
            [.. laws.Values(body.Basis, estimator.Samples)
                .Select(cells => cells.Zip(under, ProbeSolutions.Capped).ToArray())]);

        // Straight elements miss the shapes too, so the reference is a curved mesh. The usual error of linear elements
        // sets its tolerance, and a tighter one is tried if they turn out better than that.
        double usual = Math.Clamp(5 * Math.Pow(mesh.Nodes.Length, -2.0 / mesh.Dimension), 1e-6, 3e-2);
        (double distance, MeshError reference) = Against(usual);
        if (reference.Limit is null && reference.Norm > distance / 2)
            (distance, reference) = Against(usual / 15);
        return new MeshError(distance + reference.Norm, reference.ReferenceUnknowns);

        (double Distance, MeshError Reference) Against(double tolerance)
        {
            Study better = study with { MeshTolerance = tolerance, MeshOrder = null };
            (Mesh coarse, int high) = Start(better, tolerance);
            int most = Math.Min(MostUnknowns(better, high).Count, Math.Max(20_000, mesh.Nodes.Length));
            MeshChoice choice = Adaptation.Of(better, laws, coarse, high, tolerance, (most, "its size"));
            var exact = new ProbeSolutions(Discretisation.Of(better, choice.Mesh, high), laws, estimator.Samples);
            return (
                Probes.Distance(exact.Maps.Zip(own, (a, b) => a - b)),
                choice.Error! with { ReferenceUnknowns = exact.Body.Basis.Count });
        }
    }

    /// <summary>
    /// The order that is cheapest for a tolerance, as measured, on a mesh that the shapes leave coarse.
    /// </summary>
    private static int OrderFor(Study study, double tolerance)
    {
        double[] least = study.Dimension == 2 ? [3e-3, 5e-5, 3e-6, 3e-8] : [2e-2, 3e-3, 3e-4, 1e-5];
        int order = 2 + least.Count(limit => tolerance < limit);

        // A field's cost grows with the order as fast again, through its quadrature points. In space, edges need so
        // many cells that a high order is wasted on them.
        bool hasField = study.Pixels.Any(pixel => pixel.Law is FieldLaw);
        bool hasEdges = study.Electrodes is not null || study.Pixels.Any(pixel => pixel.Shape is Prism);
        return (study.Dimension == 2 ? hasField && order > 4 : (hasField || hasEdges) && order > 2) ? order - 1 : order;
    }

    private static (Mesh Mesh, int Order) Start(Study study, double tolerance)
    {
        int first = study.MeshOrder is null ? Math.Max(study.GivenOrder, OrderFor(study, tolerance)) : study.GivenOrder;
        (Mesh mesh, int order) = (StudyMeshes.Coarse(study, first), first);

        // Intricate outlines, or the user, may have made the mesh fine already.
        int most = Adaptation.MostUnknowns(mesh.Dimension);
        while (order > study.GivenOrder && Basis.EstimateCount(mesh, order) > (order > 2 ? RoomyUnknowns : most))
            order--;
        return (order == first ? mesh : StudyMeshes.Coarse(study, order), order);
    }

    /// <summary>The unknowns of this order and the next together, over those of this one.</summary>
    private static double Finer(Study study, int order) => 1 + Math.Pow((order + 1.0) / order, study.Dimension);

    private static (int Count, string Cause) MostUnknowns(Study study, int order)
    {
        int usual = Adaptation.MostUnknowns(study.Dimension), most = usual;
        while (most > 1000 && !MemoryNeed.Fits(study, Finer(study, order) * most, order + 1))
            most -= most / 10;
        return (most, most == usual
            ? $"the limit of {usual:N0} unknowns on refinement" + (study.MeshOrder < 4 ? ". Raise mesh.order" : "")
            : $"this machine's memory, which holds about {most:N0} unknowns");
    }
}
