using System.CommandLine;
using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Bench.Speed;

/// <summary>The dense kernels' GFLOP/s beside the most that the core's fused multiply-add units deliver.</summary>
internal static unsafe class KernelBenchmark
{
    private const int PeakSteps = 10_000, PeakSums = 12, Depth = 128, Currents = 104;

    public static Command Create()
    {
        var command = new Command("kernels", "GFLOP/s of the dense kernels, and the core's peak.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        (string Name, Func<double> Rate)[] kernels =
        [
            ("FMA peak", Tile.VectorBits switch { 512 => Peak<Lanes512>, 256 => Peak<Lanes256>, _ => Peak<Lanes128> }),
            ($"tile product, 8 × 24 × {Depth}", TileProduct),
            .. OfOrder(104),
            .. OfOrder(400),
        ];
        double[] seconds = Clock.Fastest([.. kernels.Select(kernel => (Func<double>)(() => 1e9 / kernel.Rate()))]);
        Console.WriteLine($"| Kernel, {Tile.VectorBits}-bit vectors | GFLOP/s | Of the peak |\n|---|---|---|");
        foreach (((string name, _), double perGigaflop) in kernels.Zip(seconds))
            Console.WriteLine($"| {name} | {1 / perGigaflop:F0} | {100 * seconds[0] / perGigaflop:F0}% |");
    }

    private static (string, Func<double>)[] OfOrder(int n) =>
    [
        ($"matrix product, {n} × {n} × {n}", () => Product(n)),
        ($"Cholesky, order {n}", () => Elimination(n, border: 0)),
        ($"triangular solve, order {n}, {Currents} currents", () => TriangularSolve(n)),
        ($"Cholesky, solve and rank-k update in one, order {n}", () => Elimination(n, Currents)),
    ];

    private static double Peak<T>()
        where T : struct, ILanes<T> => 2.0 * T.Count * PeakSums * PeakSteps / Clock.SecondsEach(MultiplyAdds<T>);

    // Twelve independent sums hide the latency on every current core, and fit sixteen registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdds<T>()
        where T : struct, ILanes<T>
    {
        double* memory = stackalloc double[(PeakSums + 1) * T.Count];
        T x = T.Load(memory + PeakSums * T.Count);
        T a = Load(0), b = Load(1), c = Load(2), d = Load(3), e = Load(4), f = Load(5);
        T g = Load(6), h = Load(7), i = Load(8), j = Load(9), k = Load(10), l = Load(11);
        for (int step = 0; step < PeakSteps; step++)
        {
            (a, b, c) = (T.MultiplyAdd(x, x, a), T.MultiplyAdd(x, x, b), T.MultiplyAdd(x, x, c));
            (d, e, f) = (T.MultiplyAdd(x, x, d), T.MultiplyAdd(x, x, e), T.MultiplyAdd(x, x, f));
            (g, h, i) = (T.MultiplyAdd(x, x, g), T.MultiplyAdd(x, x, h), T.MultiplyAdd(x, x, i));
            (j, k, l) = (T.MultiplyAdd(x, x, j), T.MultiplyAdd(x, x, k), T.MultiplyAdd(x, x, l));
        }

        (a - b - c - d - e - f - g - h - i - j - k - l).Store(memory);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        T Load(int sum) => T.Load(memory + sum * T.Count);
    }

    private static double TileProduct()
    {
        var panels = new AlignedBuffer((Depth + Tile.Rows) * Tile.Stride);
        return 2.0 * Tile.Rows * Tile.Stride * Depth / Clock.SecondsEach(count =>
        {
            fixed (double* a = panels)
            {
                for (int i = 0; i < count; i++)
                    Tile.SubtractProduct(Depth, a, a, a + Depth * Tile.Stride, Tile.Stride);
            }
        });
    }

    private static double Product(int n)
    {
        Matrix a = Matrix.Create(n, n, Entry), c = new(n, n);
        return 2.0 * n * n * n / Clock.SecondsEach(() => MatrixProduct.Add(1, a, a, c));
    }

    /// <summary>
    /// Counts the textbook's operations, not the padded ones, and includes the copy that a sample makes.
    /// </summary>
    private static double Elimination(int n, int border)
    {
        var envelope = new Envelope(n + border);
        AlignedBuffer original = Definite(envelope), work = new(envelope.Length);
        return (Math.Pow(n, 3) / 3 + (double)n * border * (n + border)) / Clock.SecondsEach(() =>
        {
            original.Span.CopyTo(work.Span);
            fixed (double* values = work)
                new PanelMatrix(values, envelope).TryEliminate(n);
        });
    }

    private static double TriangularSolve(int n)
    {
        var envelope = new Envelope(n);
        AlignedBuffer factor = Definite(envelope), sides = new(ColumnPanels.Length(n, Currents));
        fixed (double* values = factor)
            new PanelMatrix(values, envelope).TryEliminate(n);
        return (double)n * n * Currents / Clock.SecondsEach(() =>
        {
            sides.Span.Fill(1);
            fixed (double* values = factor, x = sides)
                new PanelMatrix(values, envelope).SweepDown(n, new ColumnPanels(x, n, Currents));
        });
    }

    private static AlignedBuffer Definite(Envelope envelope)
    {
        var matrix = new AlignedBuffer(envelope.Length);
        for (int j = 0; j < envelope.Size; j++)
        {
            for (int i = 0; i <= j; i++)
                matrix.Span[envelope.Offset(i, j)] = Entry(i, j);
        }

        return matrix;
    }

    private static double Entry(int i, int j) => 1.0 / (1 + Math.Abs(i - j));
}
