namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// The values of least energy that take given ones at a system's first unknowns. Those are struck out before the
/// factorisation: kept in it, they would make a dense front as large as their number squared.
/// </summary>
internal static class HarmonicExtension
{
    /// <summary>A row for every unknown, the given rows first.</summary>
    public static Matrix Of(ElementSystem system, double[] weights, Matrix given)
    {
        var whole = new Matrix(system.Unknowns, given.Columns);
        given.Values.CopyTo(whole.Values, 0);
        if (system.Unknowns == given.Rows)
            return whole;

        int[] Free(int element) =>
            [.. system.UnknownsOf(element).ToArray().Index().Where(u => u.Item >= given.Rows).Select(u => u.Index)];
        int[][] free = [.. Enumerable.Range(0, system.Count).Select(Free)];
        int[] inner = [.. Enumerable.Range(0, system.Count).Where(element => free[element].Length > 0)];
        var builder = new ElementSystem.Builder(system.Centres.Columns, free.Sum(rows => rows.Length * rows.Length));
        double[] block = new double[free.Max(rows => rows.Length * rows.Length)];
        foreach (int element in inner)
        {
            int[] rows = free[element];
            MatrixView matrix = system.MatrixOf(element);
            for (int k = 0; k < rows.Length * rows.Length; k++)
                block[k] = matrix[rows[k / rows.Length], rows[k % rows.Length]];
            builder.Add(
                Array.ConvertAll(rows, i => system.UnknownsOf(element)[i] - given.Rows),
                block.AsSpan(0, rows.Length * rows.Length),
                system.Centres.Row(element));
        }

        // Kᵢᵢ x = −Kᵢ₀ g
        Matrix inside = new SparseCholesky(builder.Build()).Factor(Array.ConvertAll(inner, element => weights[element]))
            .Solve(system.Times(weights, whole).Slice(given.Rows.., ..));
        Vectors.AddScaled(-1, inside.Values, whole.Values.AsSpan(given.Values.Length));
        return whole;
    }
}
