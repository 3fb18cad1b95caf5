namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// The rows of R⁻ᵀB that can differ from zero when B is zero but for a few unknowns: the fronts that eliminate those
/// unknowns, and their ancestors. The loaded unknowns are numbered first.
/// </summary>
/// <param name="FrontRows">For each front in reach, the numbers of its unknowns; null for the others.</param>
internal sealed record Reach(int Rows, int[]?[] FrontRows)
{
    /// <summary>The floating-point operations of sweeping one right-hand side.</summary>
    public double SweepFlops(EliminationTree tree) => tree.Fronts
        .Where((_, f) => FrontRows[f] is not null)
        .Sum(front => (double)front.PaddedPivots * (2 * front.Envelope.Size - front.PaddedPivots));

    public static Reach Of(EliminationTree tree, int[] loaded)
    {
        int[] rowOf = new int[tree.System.Unknowns];
        Array.Fill(rowOf, -1);
        int rows = 0;
        foreach (int unknown in loaded)
            rowOf[unknown] = rows++;
        int[]?[] frontRows = [.. tree.Fronts.Select(Visit)];
        return new Reach(rows, frontRows);

        int[]? Visit(Front front) => front.Unknowns.Take(front.Pivots).Any(unknown => rowOf[unknown] >= 0)
            ? Array.ConvertAll(front.Unknowns, Number)
            : null;

        int Number(int unknown) => unknown < 0 ? -1 : rowOf[unknown] >= 0 ? rowOf[unknown] : rowOf[unknown] = rows++;
    }
}
