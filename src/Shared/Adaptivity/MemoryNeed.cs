using EitCluster.Simplices;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>About how much memory a run takes at its peak, from counts that are known before any work.</summary>
internal static class MemoryNeed
{
    /// <summary>The machine's, the container's or the heap's limit, whichever is least.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static double Bytes(Study study, double unknowns, int order)
    {
        int d = study.Dimension, n = LagrangeElement.Of(d, order).Count;
        double cells = unknowns * (d == 2 ? 2 : 5.6) / Math.Pow(order, d);
        double share = study.Pixels.Where(pixel => pixel.Law is FieldLaw)
            .Sum(pixel => pixel.Shape.Measure) / study.Domain.Shape.Measure;

        // The elements stand in the system, in a region's copy, and in the orderings of both.
        double elements = cells * (1 + Math.Min(1, 3 * share) * (Math.Pow(order, d) - 1)) * (30.0 * n * n + 100);
        double factor = 8 * unknowns * (d == 2 ? 10 * Math.Log2(unknowns) : 14 * Math.Cbrt(unknowns));
        double potentials = 8 * unknowns * study.Currents * 2;
        return elements + factor + potentials;
    }

    /// <exception cref="InputException">The run cannot fit.</exception>
    public static void Require(Study study, double unknowns, int order)
    {
        if (Fits(study, unknowns, order))
            return;
        double need = Bytes(study, unknowns, order);
        string cure = study.Domain.Mesh is not null ? "Use a coarser mesh or a lower order"
            : study.MeshTolerance is not null ? "Simplify the shapes or lower mesh.order"
            : $"Lower mesh.nodes to {0.8 * study.MeshNodes * Available / need:N0} or give mesh.tolerance in its place";
        throw new InputException(
            $"mesh: about {unknowns:N0} unknowns with {study.Currents:N0} currents need about {need / 1e9:G3} GB of "
            + $"memory, and {Available / 1e9:G3} GB is all there is. "
            + $"{cure}, use fewer currents, or use a larger machine.");
    }

    public static bool Fits(Study study, double unknowns, int order) => Bytes(study, unknowns, order) < Available;
}
