using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Tests.LinearAlgebra;

public class FrontAssemblyTests
{
    [Fact]
    public void The_stacks_of_a_system_too_heavy_to_copy_are_summed_in_place()
    {
        // Two stacks on overlapping unknowns, in opposite orders, of 2²⁴ values and more together.
        const int Size = 63, Count = 4300;
        int Unknown(int element, int i) => element < Count / 2 ? i : Size + 9 - i;
        double[] values = new double[Count * Size * Size], weights =
            [.. Enumerable.Range(1, Count).Select(e => 1.0 / e)];
        var expected = new Matrix(Size + 10, Size + 10);
        for (int e = 0, next = 0; e < Count; e++)
        {
            for (int ij = 0; ij < Size * Size; ij++, next++)
            {
                (int i, int j) = Math.DivRem(ij, Size);
                values[next] = (i * j + e) % 7;
                expected[Unknown(e, i), Unknown(e, j)] += weights[e] * values[next];
            }
        }

        var system = new ElementSystem(
            expected.Rows,
            [.. Enumerable.Range(0, Count + 1).Select(e => e * Size)],
            [.. Enumerable.Range(0, Count * Size).Select(k => Unknown(k / Size, k % Size))],
            values,
            new Matrix(Count, 1));
        long before = GC.GetAllocatedBytesForCurrentThread();
        var tree = new EliminationTree(system, kept: system.Unknowns);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, values.Length * sizeof(double) / 10);
        Assert.InRange((new Multifrontal(tree).SchurComplement(weights) - expected).FrobeniusNorm, 0, 1e-9);
    }
}
