namespace EitCluster.Sfem;

/// <summary>
/// The products ψ_α = Π ψ_αₖ(ξₖ) of orthonormal polynomials, up to a total degree. Mode 0 is the constant, and the
/// modes go up by degree.
/// </summary>
internal sealed class ChaosBasis
{
    public ChaosBasis(int variables, int degree)
    {
        Degree = degree;

        // A mode is its parent times one more variable, never an earlier one than the parent's last.
        List<(int Parent, int Last, int Degree)> modes = [(-1, 0, 0)];
        List<int[]> raised = [];
        List<int[]>[] lines = [.. Enumerable.Range(0, variables).Select(_ => new List<int[]>())];
        for (int mode = 0; mode < modes.Count && modes[mode].Degree < degree; mode++)
        {
            (int parent, int last, int own) = modes[mode];
            raised.Add(new int[variables]);
            for (int k = 0; k < variables; k++)
            {
                raised[mode][k] = k >= last ? modes.Count : raised[raised[parent][k]][last];
                if (k >= last)
                    modes.Add((mode, k, own + 1));
            }
        }

        for (int k = 0; k < variables; k++)
        {
            HashSet<int> withVariable = [.. raised.Select(above => above[k])];
            foreach (int start in Enumerable.Range(0, raised.Count).Where(mode => !withVariable.Contains(mode)))
            {
                List<int> line = [start];
                while (line[^1] < raised.Count)
                    line.Add(raised[line[^1]][k]);
                lines[k].Add([.. line]);
            }
        }

        Size = modes.Count;
        Lines = [.. lines.Select(list => list.ToArray())];
    }

    public int Degree { get; }

    public int Size { get; }

    /// <summary>
    /// For each variable, the chains of modes that differ in it alone, with its degree rising from 0. A function of
    /// that variable couples modes only along a chain. Chains of one mode are left out.
    /// </summary>
    public int[][][] Lines { get; }

    /// <summary>(Q + m)!/(Q! m!), as a real number because it may be astronomical.</summary>
    public static double Count(int variables, int degree) =>
        Math.Round(Enumerable.Range(1, degree).Aggregate(1.0, (count, d) => count * (variables + d) / d));
}
