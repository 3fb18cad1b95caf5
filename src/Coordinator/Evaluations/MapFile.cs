using System.Diagnostics;
using System.Runtime.InteropServices;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Results;
using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Shell;
using EitCluster.Solvers;
using EitCluster.Storage;
using Microsoft.Win32.SafeHandles;
using Serilog;

namespace EitCluster.Coordinator.Evaluations;

/// <summary>
/// <c>ntd_differences.npy</c>: L for each row. Every thread writes its own rows straight to their place, so memory does
/// not grow with them. The file gets its name only when it is whole.
/// </summary>
internal sealed class MapFile(ForwardModel model, ValueRows rows)
{
    public const string Name = "ntd_differences.npy";

    // A batch takes about this many floating-point operations or bytes, whichever comes first.
    private const double BatchFlops = 2e8, BatchBytes = 1 << 19;

    private readonly int entries = model.Currents * model.Currents;
    private long taken, done;

    /// <exception cref="InputException">The disk lacks the room.</exception>
    public static void RequireRoom(string folder, long cases, int currents)
    {
        string nearest = Path.GetFullPath(folder);
        while (!Directory.Exists(nearest))
            nearest = Path.GetDirectoryName(nearest)!;
        (double needed, double free) = (8.0 * cases * currents * currents, new DriveInfo(nearest).AvailableFreeSpace);
        if (needed > free)
        {
            throw new InputException(
                $"{cases:N0} maps of {currents:N0} currents take {needed / 1e9:G3} GB, and the disk of {folder} has "
                + $"{free / 1e9:G3} GB free. Use fewer rows or currents, or choose another --out.");
        }
    }

    public void Write(string folder, int threads, CancellationToken cancellation) =>
        AtomicFile.Write(Path.Combine(folder, Name), stream =>
        {
            stream.Write(NpyFile.Header("<f8", [rows.Count, model.Currents, model.Currents]));
            stream.Flush();
            (SafeFileHandle file, long start) = (((FileStream)stream).SafeFileHandle, stream.Position);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            int batch = (int)Math.Max(1, Math.Min(
                Math.Min(BatchFlops / model.FlopsPerSample, BatchBytes / 8 / entries), rows.Count / (4 * threads)));
            Task all = Task.WhenAll(Enumerable.Range(0, (int)Math.Min(threads, rows.Count))
                .Select(_ => Dedicated.Run(() => Work(file, start, batch, stop))));
            ShowProgress(until: all);
            all.GetAwaiter().GetResult();
            cancellation.ThrowIfCancellationRequested();
        });

    /// <returns>The number of rows that this thread solved.</returns>
    private long Work(SafeFileHandle file, long start, int batch, CancellationTokenSource stop)
    {
        (long first, long solved, int k) = (0, 0, 0);
        try
        {
            var evaluator = new Evaluator(model);
            (double[] values, double[] maps) = (new double[batch * rows.Width], new double[batch * entries]);
            while (!stop.IsCancellationRequested && (first = Interlocked.Add(ref taken, batch) - batch) < rows.Count)
            {
                int count = (int)Math.Min(batch, rows.Count - first);
                rows.Read(first, values.AsSpan(0, count * rows.Width));
                for (k = 0; k < count && !stop.IsCancellationRequested; k++)
                    evaluator.Evaluate(values.AsSpan(k * rows.Width, rows.Width), maps.AsSpan(k * entries, entries));
                RandomAccess.Write(
                    file, MemoryMarshal.AsBytes(maps.AsSpan(0, count * entries)),
                        start + first * entries * sizeof(double));
                solved += count;
                Interlocked.Add(ref done, count);
            }

            return solved;
        }
        catch (Exception fault)
        {
            stop.Cancel();
            if (fault is NotPositiveDefiniteException)
                throw new RunFailedException($"{rows.Name}: row {first + k + 1}: {fault.Message}", fault);
            throw;
        }
    }

    private void ShowProgress(Task until)
    {
        (var clock, double nextLine) = (Stopwatch.StartNew(), 2);
        while (Task.WaitAny([until], millisecondsTimeout: 200) < 0)
        {
            (long count, double seconds) = (Interlocked.Read(ref done), clock.Elapsed.TotalSeconds);
            string line = $"{count:N0} of {rows.Count:N0} rows";
            if (count > 0)
                line += $", {Wording.Duration(seconds * (rows.Count - count) / count)} left";
            StatusArea.Show([line]);
            if (StatusArea.IsLive || seconds < nextLine)
                continue;
            Log.Information("{Progress}", line);
            nextLine = seconds + Math.Clamp(seconds / 10, 2, 600);
        }

        StatusArea.Show([]);
    }
}
