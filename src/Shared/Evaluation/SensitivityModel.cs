using EitCluster.Forward;
using EitCluster.Sampling;
using EitCluster.Solvers;

namespace EitCluster.Evaluation;

/// <summary>A pixel's share of E‖L − E L‖², with the half-width of its 95% interval.</summary>
internal readonly record struct Share(double Value, double Interval);

/// <param name="FirstOrder">What knowing the pixel would remove.</param>
/// <param name="TotalOrder">What would be left if all the others were known.</param>
internal readonly record struct SobolIndices(Share FirstOrder, Share TotalOrder);

/// <summary>
/// A model whose samples also estimate each pixel's Sobol' indices (Jansen 1999). A point is two independent ones, a
/// and b, and c is a with one pixel's variables taken from b. With d(x, y) = ½‖L(x) − L(y)‖²,
/// <code>
/// variance = E d(a, b),    first order = E(d(a, b) − d(b, c)),    total order = E d(a, c).
/// </code>
/// The sample of L itself is L(a), as it is without all this.
/// </summary>
internal sealed record SensitivityModel(ForwardModel Inner) : IForwardModel
{
    // For each order, its sum; and that less the variance's, whose scatter tells how the two vary together.
    private const int PerPixel = 4;

    private readonly int[] randomPixels = RandomPixels(Inner.Conductivity);

    public int Currents => Inner.Currents;

    public int Variables => 2 * Inner.Variables;

    public int Extras => 1 + PerPixel * randomPixels.Length;

    public double FlopsPerSample => SolvesPerSample(Inner.Conductivity) * Inner.FlopsPerSample;

    public static int SolvesPerSample(RandomConductivity conductivity) => 2 + RandomPixels(conductivity).Length;

    /// <summary>One for each pixel. A constant one has no share.</summary>
    public static SobolIndices[] Indices(RandomConductivity conductivity, Estimate estimate)
    {
        var indices = new SobolIndices[conductivity.Pixels.Count];
        (double variance, double error) = estimate.Extras[0];
        foreach ((int k, int pixel) in RandomPixels(conductivity).Index().Where(_ => variance > 0))
            indices[pixel] = new SobolIndices(ShareAt(1 + PerPixel * k), ShareAt(3 + PerPixel * k));
        return indices;

        // A ratio S = N/D errs as (N − SD)/D does, and Var(N − SD) = (1 − S)(Var N − S Var D) + S Var(N − D).
        Share ShareAt(int extra)
        {
            ((double sum, double own), double joint) =
                (estimate.Extras[extra], estimate.Extras[extra + 1].StandardError);
            double s = sum / variance, squared = (1 - s) * (own * own - s * error * error) + s * joint * joint;
            return new Share(Math.Clamp(s, 0, 1), estimate.Quantile * Math.Sqrt(Math.Max(0, squared)) / variance);
        }
    }

    public ISampleSolver CreateSolver(CurrentBlock block) => new Solver(this, block);

    private static int[] RandomPixels(RandomConductivity conductivity) =>
        [.. Enumerable.Range(0, conductivity.Pixels.Count).Where(q => conductivity.Pixels[q].Terms > 0)];

    /// <summary>
    /// The norms need all of L, so the first block solves for all currents, and the others only for L(a).
    /// </summary>
    private sealed class Solver(SensitivityModel model, CurrentBlock block) : ISampleSolver
    {
        private readonly ISampleSolver solver = model.Inner.CreateSolver(Solved(block));
        private readonly double[] mixed = new double[model.Inner.Variables];
        private readonly double[] a = Room(block), b = Room(block), c = Room(block);

        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            ReadOnlySpan<double> first = point[..mixed.Length], second = point[mixed.Length..];
            solver.Solve(first, a);
            a.AsSpan(0, block.Entries).CopyTo(entries);
            if (block.First > 0)
                return;

            Span<double> extras = entries[block.Entries..];
            solver.Solve(second, b);
            double variance = extras[0] = Distance(a, b);
            RandomConductivity conductivity = model.Inner.Conductivity;
            for (int k = 0; k < model.randomPixels.Length; k++)
            {
                int q = model.randomPixels[k], start = conductivity.FirstVariable(q);
                first.CopyTo(mixed);
                second.Slice(start, conductivity.Pixels[q].Terms).CopyTo(mixed.AsSpan(start));
                solver.Solve(mixed, c);
                (double rest, double total) = (Distance(b, c), Distance(a, c));
                ((ReadOnlySpan<double>)[variance - rest, -rest, total, total - variance])
                    .CopyTo(extras[(1 + PerPixel * k)..]);
            }
        }

        private static CurrentBlock Solved(CurrentBlock block) =>
            block.First == 0 ? CurrentBlock.Whole(block.Currents) : block;

        private static double[] Room(CurrentBlock block) => new double[Solved(block).Entries];

        /// <summary>½‖X − Y‖² from upper triangles. The order of the sum is the same at every vector width.</summary>
        private double Distance(double[] x, double[] y)
        {
            double sum = 0;
            for (int left = block.Currents, start = 0; left > 0; start += left--)
            {
                double row = (x[start] - y[start]) * (x[start] - y[start]) / 2;
                for (int i = start + 1; i < start + left; i++)
                    row += (x[i] - y[i]) * (x[i] - y[i]);
                sum += row;
            }

            return sum;
        }
    }
}
