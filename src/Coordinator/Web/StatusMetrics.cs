using EitCluster.Studies;
using Prometheus;

namespace EitCluster.Coordinator.Web;

/// <summary>A run's status in Prometheus's text format. A quantity that is not known yet is NaN.</summary>
internal static class StatusMetrics
{
    public static Task WriteAsync(RunStatus run, Stream target)
    {
        CollectorRegistry registry = Metrics.NewCustomRegistry();
        MetricFactory metrics = Metrics.WithCustomRegistry(registry);
        void Gauge(string name, string help, double? value) => metrics.CreateGauge(name, help).Set(value ?? double.NaN);
        void Counter(string name, string help, double value) => metrics.CreateCounter(name, help).IncTo(value);

        Counter("eit_samples_total", "Samples merged, with those from a checkpoint.", run.Progress?.Samples ?? 0);
        Gauge("eit_expected_samples", "Samples that the run will likely end with.", run.Progress?.ExpectedSamples);
        Gauge("eit_remaining_seconds", "The likely time until sampling ends.", run.Progress?.SecondsLeft);
        Gauge("eit_elapsed_seconds", "The time since the run began.", run.Seconds);
        Gauge("eit_relative_standard_error", "Of L, at the last doubling.", run.Progress?.Error?.RelativeStandardError);
        Gauge("eit_relative_interval", "The half-width of its 95% interval.", run.Progress?.Error?.RelativeInterval);
        Gauge("eit_workers", "Workers that are there, this process's too.", run.Workers.Count(w => w.IsThere));
        Counter("eit_model_sent_bytes_total", "Bytes of the model sent to workers.", run.BytesSent);
        metrics.CreateGauge("eit_stage", "1 for the stage that the run is in.", "stage").WithLabels(run.Stage).Set(1);

        Gauge health = metrics.CreateGauge("eit_worker_health", "1 for a worker's health.", "worker", "health");
        Gauge speed = metrics.CreateGauge("eit_worker_samples_per_second", "A worker's recent speed.", "worker");
        Counter samples = metrics.CreateCounter("eit_worker_samples_total", "Samples from a worker.", "worker");
        Counter losses = metrics.CreateCounter("eit_worker_losses_total", "How often a worker fell silent.", "worker");
        foreach (WorkerStatus worker in run.Workers)
        {
            string name = worker.Tally.Name;
            health.WithLabels(name, worker.Health.Keyword()).Set(1);
            speed.WithLabels(name).Set(worker.SamplesPerSecond);
            samples.WithLabels(name).IncTo(worker.Tally.Samples);
            losses.WithLabels(name).IncTo(worker.Tally.TimesLost);
        }

        return registry.CollectAndExportAsTextAsync(target);
    }
}
