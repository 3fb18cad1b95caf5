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
        double[] weights = body.BackgroundWeights();
        Task<Matrix> background = Dedicated.Run(() => SchurComplement(body, body.Elements(0), body.Outline, weights));
        ElementSystem anomaly = CondensePixels(body, conductivity);
        var tree = new EliminationTree(anomaly, kept: body.Outline.Length);

        // A pixel across the outline of a known background has no one conductivity that would make it vanish.
        (double Least, double Greatest)[] under = body.BackgroundUnder(conductivity);
        double[]? sigma0 =
            under.All(cell => cell.Least == cell.Greatest) ? [.. under.Select(cell => cell.Least)] : null;
        int[] inside = [.. Enumerable.Range(1, conductivity.Pixels.Count).SelectMany(body.Elements)];
        Matrix interior = sigma0 is not null
            ? new Multifrontal(tree).SchurComplement(sigma0)
            : SchurComplement(body, inside, body.Outline, weights);
        Matrix exterior = background.GetAwaiter().GetResult();
        Matrix loads = (exterior + interior) * body.OutlinePotentials;

        // The offset comes from the samples' own arithmetic, so a sample that equals the background gives exactly 0.
        var condensed = new CondensedOperator(exterior, anomaly, loads, new Matrix(loads.Columns, loads.Columns));
        Matrix offset = sigma0 is not null
            ? new CondensedModel(condensed, conductivity, tree).Map(sigma0)
            : body.OutlinePotentials.TransposeTimes(loads).Symmetrised();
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
            int[] elements = body.Elements(q + 1);
            if (pixel.Cells > 1)
            {
                foreach (int t in elements)
                    builder.Add(numbering.Of(system.UnknownsOf(t)), system.MatrixOf(t).Values, centres.Row(t));
                continue;
            }

            int[] rim = body.Rim(q + 1);
            double[] centre =
                [.. Enumerable.Range(0, centres.Columns).Select(a => elements.Average(t => centres[t, a]))];
            builder.Add(numbering.Of(rim), SchurComplement(body, elements, rim, ones).Values, centre);
        }

        return builder.Build();
    }

    private static Matrix SchurComplement(Discretisation body, int[] elements, int[] rim, double[] weights)
    {
        var tree = new EliminationTree(body.Problem.System.Restrict(elements, first: rim).System, kept: rim.Length);
        return new Multifrontal(tree).SchurComplement(Array.ConvertAll(elements, element => weights[element]));
    }
}
