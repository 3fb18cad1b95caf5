using System.Numerics.Tensors;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using Serilog;
using Serilog.Events;

namespace EitCluster.Solvers;

/// <summary>
/// Eliminates, once, the inside of every region whose conductivity is one number. Its Schur complement scales with
/// that number, so no sample has to do it again.
/// </summary>
internal static class Condensation
{
    // A rim up to the first length is always worth condensing. One of the second takes some 7 GB.
    private const int ShortRim = 4_000, LongestPossible = 10_000;

    private const int SlowRim = 2_000;

    /// <summary>
    /// The longest rim whose dense matrices cost no more than a few dozen sparse factorisations of the whole mesh.
    /// </summary>
    public static int MostRimUnknowns(Discretisation body) =>
        (int)Math.Clamp(Math.Cbrt(50 * body.Problem.Tree.Flops), ShortRim, LongestPossible);

    public static bool Pays(Discretisation body, int rim) => rim <= ShortRim || rim <= MostRimUnknowns(body);

    /// <summary>Tells the user of a step, if rims of this many unknowns make it take seconds.</summary>
    public static void Progress(int rim, string step) =>
        Log.Write(rim > SlowRim ? LogEventLevel.Information : LogEventLevel.Debug, "{Step}", step);

    /// <summary>The order of the largest dense matrix that condensing would make.</summary>
    public static int LongestRim(Discretisation body, RandomConductivity conductivity) =>
        Enumerable.Range(0, conductivity.Pixels.Count + 1).Max(region => body.Rim(region).Length);

    public static CondensedModel Of(Discretisation body, RandomConductivity conductivity)
    {
        double[] weights = body.BackgroundWeights();
        Progress(body.Outline.Length, "Condensing the body onto its outlines.");
        (int[] outline, int[][] rims) = InStretches(body, conductivity);
        Task<Matrix> background = Dedicated.Run(() => SchurComplement(body, body.Elements(0), outline, weights));
        ElementSystem anomaly = CondensePixels(body, conductivity, outline, rims);
        var tree = new EliminationTree(anomaly, kept: outline.Length);
        Matrix u =
            body.OutlinePotentials.SelectRows(Array.ConvertAll(outline, k => Array.BinarySearch(body.Outline, k)));

        // A pixel across the outline of a known background has no one conductivity that would make it vanish.
        (double Least, double Greatest)[] under = body.BackgroundUnder(conductivity);
        double[]? sigma0 =
            under.All(cell => cell.Least == cell.Greatest) ? [.. under.Select(cell => cell.Least)] : null;
        int[] inside = [.. Enumerable.Range(1, conductivity.Pixels.Count).SelectMany(body.Elements)];
        Matrix loads = (sigma0 is not null
            ? new Multifrontal(tree).SchurComplement(sigma0)
            : SchurComplement(body, inside, outline, weights)) * u;
        Matrix exterior = background.GetAwaiter().GetResult();
        MatrixProduct.AddOnAllCores(1, exterior.View.Transposed, u, loads);

        // The offset comes from the samples' own arithmetic, so a sample that equals the background gives exactly 0.
        var condensed = new CondensedOperator(exterior, anomaly, loads, new Matrix(loads.Columns, loads.Columns));
        Matrix offset = sigma0 is not null
            ? new CondensedModel(condensed, conductivity, tree).Map(sigma0)
            : u.TransposeTimes(loads).Symmetrised();
        return new CondensedModel(condensed with { Offset = offset }, conductivity, tree);
    }

    /// <summary>
    /// The outline and the pixels' rims, with the unknowns between the same pixels side by side. A sample then adds a
    /// pixel's matrix in a few long runs.
    /// </summary>
    private static (int[] Outline, int[][] Rims) InStretches(Discretisation body, RandomConductivity conductivity)
    {
        int[][] rims = [.. Enumerable.Range(1, conductivity.Pixels.Count).Select(body.Rim)];
        var owners = new (int First, int Last, bool IsInside)[body.Problem.System.Unknowns];
        foreach ((int q, int[] rim) in rims.Index())
        {
            foreach (int k in rim)
                owners[k] =
                    (owners[k].First == 0 ? q + 1 : owners[k].First, q + 1, Array.BinarySearch(body.Outline, k) < 0);
        }

        int[] Sorted(int[] unknowns) =>
            [.. unknowns.OrderBy(k => (owners[k].IsInside, owners[k].First, owners[k].Last))];
        return (Sorted(body.Outline), Array.ConvertAll(rims, Sorted));
    }

    private static ElementSystem CondensePixels(
        Discretisation body, RandomConductivity conductivity, int[] outline, int[][] rims)
    {
        ElementSystem system = body.Problem.System;
        Matrix centres = system.Centres;
        double[] ones = Vectors.Filled(system.Count, 1);
        Matrix?[] condensed = Dedicated.Map<int, Matrix?>([.. Enumerable.Range(0, rims.Length)], () => q =>
            conductivity.Pixels[q].Cells > 1 ? null
                : Floating(SchurComplement(body, body.Elements(q + 1), rims[q], ones)));

        var numbering = new Numbering(system.Unknowns, first: outline);
        var builder = new ElementSystem.Builder(centres.Columns, condensed.Index().Sum(pixel =>
            pixel.Item?.Values.Length ?? body.Elements(pixel.Index + 1).Sum(t => system.MatrixOf(t).Values.Length)));
        foreach ((int q, Matrix? pixel) in condensed.Index())
        {
            int[] elements = body.Elements(q + 1);
            if (pixel is null)
            {
                foreach (int t in elements)
                    builder.Add(numbering.Of(system.UnknownsOf(t)), system.MatrixOf(t).Values, centres.Row(t));
                continue;
            }

            double[] centre =
                [.. Enumerable.Range(0, centres.Columns).Select(a => elements.Average(t => centres[t, a]))];
            builder.Add(numbering.Of(rims[q]), pixel.Values, centre);
        }

        return builder.Build();
    }

    /// <summary>
    /// Makes every row sum to 0, as it must: a constant drives no current. The elimination's round-off would tie the
    /// pixel to the ground, and a metal's conductivity multiplies that leak.
    /// </summary>
    private static Matrix Floating(Matrix schur)
    {
        for (int i = 0; i < schur.Rows; i++)
        {
            schur[i, i] = 0;
            schur[i, i] = -TensorPrimitives.Sum<double>(schur.Row(i));
        }

        return schur;
    }

    private static Matrix SchurComplement(Discretisation body, int[] elements, int[] rim, double[] weights)
    {
        var tree = new EliminationTree(body.Problem.System.Restrict(elements, first: rim).System, kept: rim.Length);
        return new Multifrontal(tree).SchurComplement(Array.ConvertAll(elements, element => weights[element]));
    }
}
