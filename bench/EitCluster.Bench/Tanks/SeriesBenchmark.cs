using System.CommandLine;
using System.Diagnostics;
using EitCluster.Bench.Speed;
using EitCluster.Coordinator.Examinations;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Tests.Instruments;

namespace EitCluster.Bench.Tanks;

/// <summary>Frames imaged and written in a second, on one thread, after the set-up.</summary>
internal static class SeriesBenchmark
{
    private const int Frames = 10_000, Grid = 64;

    public static Command Create()
    {
        var command = new Command("series", "Frames a second for 16 electrodes at --grid 64, on one core.");
        command.SetAction(_ =>
        {
            Measurements one =
                SimulatedTank.Adjacent(16).Measure([new(new Disk(new Point(0.4, 0.3), 0.2), 1e-4)], seed: 1);
            double[] frame = one.Frames[0].Values.Transpose().Values;
            var random = new Random(1);
            Matrix run = Matrix.Create(Frames, frame.Length, (_, k) => frame[k] + 1e-3 * (random.NextDouble() - 0.5));
            var tank = TankData.Prepare(one with { Frames = [new StoredArray("run", run)] });
            ChangeImager imager = tank.SeriesImager(new ImageGrid(Disk.Unit, Grid));

            DirectoryInfo scratch = Directory.CreateTempSubdirectory("eit-bench-");
            using var progress = new StageProgress();
            long start = Stopwatch.GetTimestamp();
            TankSeries.Write(scratch.FullName, tank.Readings, imager, progress);
            double rate = Frames / Clock.Since(start);
            scratch.Delete(recursive: true);
            Console.WriteLine($"{rate:N0} frames a second (at least 1,000).");
            return rate >= 1000 ? 0 : 1;
        });
        return command;
    }
}
