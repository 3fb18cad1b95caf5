using EitCluster.LinearAlgebra;

namespace EitCluster.Forward;

/// <summary>
/// The currents <c>First ≤ i &lt; End</c> out of <c>Currents</c>. L is symmetric, so the block's entries are
/// L[i, j] for j ≥ i, row by row; the entries of consecutive blocks, joined, are the upper triangle of L.
/// </summary>
internal readonly record struct CurrentBlock(int First, int End, int Currents)
{
    public int Count => End - First;

    public int Entries => Count * (2 * Currents - First - End + 1) / 2;

    public bool IsWhole => Count == Currents;

    public static CurrentBlock Whole(int currents) => new(0, currents, currents);

    /// <summary>Splits the currents as evenly as they allow.</summary>
    public static CurrentBlock[] Split(int currents, int blocks) =>
    [
        .. Enumerable.Range(0, blocks)
            .Select(b => new CurrentBlock(b * currents / blocks, (b + 1) * currents / blocks, currents)),
    ];

    /// <summary>The symmetric matrix whose upper triangle is <paramref name="entries"/>.</summary>
    public static Matrix Unpack(int currents, ReadOnlySpan<double> entries)
    {
        var map = new Matrix(currents, currents);
        for (int i = 0, next = 0; i < currents; i++)
        {
            for (int j = i; j < currents; j++)
                map[i, j] = map[j, i] = entries[next++];
        }

        return map;
    }
}
