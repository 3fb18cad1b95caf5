using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>Where the entries of a front's own elements go, worked out once for all weights.</summary>
internal sealed unsafe class FrontAssembly
{
    // A smaller element is scattered entry by entry from a packed copy. A larger one is a condensed region, whose
    // unknowns stay side by side in long runs, and which is too large to copy.
    private const int LargestPacked = 120;

    // A system of more values than this is a heavy field's. A copy would add half to every worker's memory, and save
    // little beside the factorisation, so its stacks are summed where they lie.
    private const int MostValuesCopied = 1 << 24;

    private readonly ElementSystem system;
    private readonly (int First, int End, int Entries)[] packedStacks;
    private readonly int[] targets;
    private readonly double[] entries;
    private readonly LargeElement[] largeElements;

    /// <param name="rows">The front's row of each of the system's unknowns.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FrontAssembly(ElementSystem system, int[] stacks, int[] rows, Envelope envelope)
    {
        this.system = system;
        List<(int First, int End, int Entries)> packed = [];
        List<LargeElement> large = [];
        int targetCount = 0, entryCount = 0;
        foreach (int stack in stacks)
        {
            (int first, int end) = (system.Stacks[stack], system.Stacks[stack + 1]);
            int size = system.UnknownsOf(first).Length, upper = size * (size + 1) / 2;
            if (size > LargestPacked)
            {
                for (int element = first; element < end; element++)
                    large.Add(LargeElement.Of(element, system.UnknownsOf(element), rows, envelope));
                continue;
            }

            packed.Add((first, end, upper));
            (targetCount, entryCount) =
                (targetCount + upper, entryCount + (IsCopied(first, end) ? upper * (end - first) : 0));
        }

        (packedStacks, largeElements) = ([.. packed], [.. large]);
        (targets, entries) = (Pages.Zeroed<int>(targetCount), Pages.Zeroed<double>(entryCount));
        (targetCount, entryCount) = (0, 0);
        foreach ((int first, int end, _) in packedStacks)
        {
            ReadOnlySpan<int> unknowns = system.UnknownsOf(first);
            for (int i = 0; i < unknowns.Length; i++)
            {
                for (int j = i; j < unknowns.Length; j++)
                {
                    (int a, int b) = (rows[unknowns[i]], rows[unknowns[j]]);
                    targets[targetCount++] = envelope.Offset(Math.Min(a, b), Math.Max(a, b));
                }
            }

            for (int element = first, size = unknowns.Length; element < end && IsCopied(first, end); element++)
            {
                ReadOnlySpan<double> matrix = system.MatrixOf(element).Values;
                for (int i = 0; i < size; entryCount += size - i++)
                    matrix.Slice(i * size + i, size - i).CopyTo(entries.AsSpan(entryCount));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Add(ReadOnlySpan<double> weights, double* front)
    {
        const int chunk = 256;
        double* sum = stackalloc double[chunk];
        fixed (int* firstTarget = targets)
        fixed (double* firstEntry = entries)
        {
            int* target = firstTarget;
            double* entry = firstEntry;
            foreach ((int first, int end, int count) in packedStacks)
            {
                if (!IsCopied(first, end))
                {
                    AddInPlace(first, end, weights, target, front);
                    target += count;
                    continue;
                }

                if (end - first == 1)
                    Scatter(weights[first], entry, target, count, front);
                for (int start = 0; start < count && end - first > 1; start += chunk)
                {
                    int length = Math.Min(chunk, count - start);
                    new Span<double>(sum, length).Clear();
                    for (int element = first; element < end; element++)
                        Tile.AddScaled(weights[element], entry + (element - first) * count + start, sum, length);
                    Scatter(1, sum, target + start, length, front);
                }

                target += count;
                entry += (end - first) * count;
            }
        }

        foreach (LargeElement large in largeElements)
            large.Add(weights[large.Element], system.MatrixOf(large.Element).Values, front);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double weight, double* entries, int* targets, nint count, double* front)
    {
        for (nint k = 0; k < count; k++)
            front[targets[k]] += weight * entries[k];
    }

    private bool IsCopied(int first, int end) => end - first == 1 || system.Values.Length <= MostValuesCopied;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddInPlace(int first, int end, ReadOnlySpan<double> weights, int* target, double* front)
    {
        int size = system.UnknownsOf(first).Length;
        double* sum = stackalloc double[size * size];
        fixed (double* values = system.MatrixOf(first).Values)
        {
            for (int element = first; element < end; element++)
                Tile.AddScaled(weights[element], values + (nint)(element - first) * size * size, sum, size * size);
        }

        for (int i = 0; i < size; target += size - i++)
            Scatter(1, sum + i * size + i, target, size - i, front);
    }

    /// <summary>Columns that are side by side both in an element and in one panel of the front.</summary>
    private readonly record struct Run(int Source, int Column, int Offset, int Length);

    /// <param name="Runs">From the front's right edge to its left.</param>
    private sealed record LargeElement(int Element, int[] Rows, Run[] Runs)
    {
        public static LargeElement Of(int element, ReadOnlySpan<int> unknowns, int[] rowOfUnknown, Envelope envelope)
        {
            int[] rows = Array.ConvertAll(unknowns.ToArray(), unknown => rowOfUnknown[unknown]);
            List<Run> runs = [];
            for (int start = 0, j = 1; start < rows.Length; j++)
            {
                if (j < rows.Length && rows[j] == rows[j - 1] + 1 && rows[j] % Tile.Stride != 0)
                    continue;
                runs.Add(new Run(start, rows[start], envelope.Offset(0, rows[start]), j - start));
                start = j;
            }

            return new LargeElement(element, rows, [.. runs.OrderByDescending(run => run.Column)]);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(double weight, ReadOnlySpan<double> matrix, double* front)
        {
            fixed (double* values = matrix)
            {
                for (int i = 0; i < Rows.Length; i++)
                {
                    int row = Rows[i];
                    double* source = values + (nint)i * Rows.Length, target = front + row * Tile.Stride;
                    foreach (Run run in Runs)
                    {
                        int skip = Math.Max(0, row - run.Column);
                        if (skip >= run.Length)
                            break;
                        Tile.AddScaled(
                            weight, source + run.Source + skip, target + run.Offset + skip, run.Length - skip);
                    }
                }
            }
        }
    }
}
