using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers;

/// <summary>
/// Eliminates, once, the inside of every region whose conductivity is one number. Its Schur complement scales with
/// that number, so no sample has to do it again.
/// </summary>
internal static class Condensation
{
    /// <summary>Condensing takes some 80 bytes for each pair of nodes on a rim; past this it never pays.</summary>
    public static int MostRimNodes(int meshNodes) => (int)Math.Clamp(10 * Math.Sqrt(meshNodes), 4_000, 10_000);

    /// <summary>The order of the largest dense matrix that condensing would make.</summary>
    public static int LongestRim(Discretisation body, RandomConductivity conductivity) =>
        Enumerable.Range(0, conductivity.Pixels.Count + 1).Max(region => body.Rim(region).Length);

    public static CondensedModel Of(Discretisation body, RandomConductivity conductivity)
    {
        double sigma0 = body.Background.Conductivity;
        Task<Matrix> background =
            Dedicated.Run(() => SchurComplement(body, 0, body.Outline, body.Problem.Weights(sigma0)));
        ElementSystem anomaly = CondensePixels(body, conductivity);
        var tree = new EliminationTree(anomaly, kept: body.Outline.Length);
        Matrix interior = new Multifrontal(tree).SchurComplement(Vectors.Filled(anomaly.Count, sigma0));
        Matrix exterior = background.GetAwaiter().GetResult();
        Matrix loads = (exterior + interior) * body.OutlinePotentials;

        // The offset comes from the samples' own arithmetic, so a sample that equals the background gives exactly 0.
        var condensed = new CondensedOperator(exterior, anomaly, loads, new Matrix(loads.Columns, loads.Columns));
        Matrix offset =
            new CondensedModel(condensed, conductivity, tree).Map(Vectors.Filled(conductivity.Cells, sigma0));
        return new CondensedModel(condensed with { Offset = offset }, conductivity, tree);
    }

    private static ElementSystem CondensePixels(Discretisation body, RandomConductivity conductivity)
    {
        ElementSystem system = body.Problem.System;
        Matrix centres = system.Centres;
        double[] ones = Vectors.Filled(system.Count, 1);
        var numbering = new Numbering(system.Unknowns, first: body.Outline);
        var builder = new ElementSystem.Builder(centres.Columns);
        foreach ((int q, Expansion pixel) in conductivity.Pixels.Index())
        {
            int[] triangles = body.Elements(q + 1);
            if (pixel.Cells > 1)
            {
                foreach (int t in triangles)
                    builder.Add(numbering.Of(system.UnknownsOf(t)), system.MatrixOf(t).Values, centres.Row(t));
                continue;
            }

            int[] rim = body.Rim(q + 1);
            double[] centre =
                [.. Enumerable.Range(0, centres.Columns).Select(a => triangles.Average(t => centres[t, a]))];
            builder.Add(numbering.Of(rim), SchurComplement(body, q + 1, rim, ones).Values, centre);
        }

        return builder.Build();
    }

    private static Matrix SchurComplement(Discretisation body, int region, int[] rim, double[] weights)
    {
        int[] elements = body.Elements(region);
        var tree = new EliminationTree(body.Problem.System.Restrict(elements, first: rim).System, kept: rim.Length);
        return new Multifrontal(tree).SchurComplement(Array.ConvertAll(elements, element => weights[element]));
    }
}
