using EitCluster.Coordinator.Cluster;
using EitCluster.Sampling;
using EitCluster.Shell;

namespace EitCluster.Tests.Cluster;

public class ProgressDisplayTests
{
    [Fact]
    public void Progress_shows_each_worker_that_is_present_with_its_rate()
    {
        WorkerTally[] workers =
        [
            new("local", 8, 30, 3000, 1, 0) { IsPresent = true, SamplesPerSecond = 1500 },
            new("gone", 1, 5, 500, 1, 1) { SamplesPerSecond = 1e6 },
            new("node2", 1, 5, 500, 1, 0) { IsPresent = true, SamplesPerSecond = 0.25 },
        ];

        var run = new Snapshot(4000, 10_000, Tolerance: null, [new(2048, 1e-3, 2e-3)], workers, 0, null);

        Assert.Equal(
            [
                "4,000 of 10,000 samples, error 2.0e-3, 4.00 s left",
                "  local  8 threads, 3,000 samples, 1,500/s",
                "  node2  1 thread, 500 samples, 0.25/s",
            ],
            ProgressDisplay.Lines(run));
    }

    [Theory]
    [InlineData(0.5, 64 * 256)]
    [InlineData(1.0, 8 * 256)]
    public void With_a_tolerance_the_time_left_follows_the_rate_at_which_the_error_falls(double rate, long expected)
    {
        ErrorRecord[] history =
            [.. from n in (int[])[16, 32, 64, 128, 256] select new ErrorRecord(
                n, 0, 7.9e-3 * Math.Pow(256.0 / n, rate))];
        WorkerTally worker = new("local", 1, 1, 300, 1, 0) { IsPresent = true, SamplesPerSecond = 10 };

        var run = new Snapshot(300, 1 << 22, Tolerance: 1e-3, history, [worker], 0, null);

        Assert.Equal((expected, (expected - 300) / 10.0), (run.ExpectedSamples, run.SecondsLeft));
    }

    [Fact]
    public void Logs_roll_and_keep_only_the_latest_files()
    {
        using var folder = new ScratchFolder();

        using (var log = Logging.RollingFiles(folder.Root, bytesPerFile: 1000))
        {
            for (int line = 0; line < 1000; line++)
                log.Warning("Line {Line}", line);
        }

        string[] files = [.. Directory.GetFiles(folder.Root).Order().Select(File.ReadAllText)];
        Assert.InRange(files.Sum(text => text.Length), 2000, 3300);
        Assert.EndsWith("Line 999\n", files[^1]);
    }
}
