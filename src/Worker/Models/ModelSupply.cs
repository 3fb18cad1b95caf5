using System.Diagnostics;
using EitCluster.Forward;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker.Models;

/// <summary>
/// Gets a worker its model, on a thread of its own. It outlives a connection, so that rejoining the same run loses no
/// byte of the download.
/// </summary>
internal sealed class ModelSupply(WorkerSettings settings) : IDisposable
{
    private const int DamagedCopiesAllowed = 2;

    private Order? order;

    /// <summary>How much of the model is here.</summary>
    public long Bytes => order?.Incoming.Filled ?? 0;

    /// <summary>Any other model is let go, to make room.</summary>
    public Task<IForwardModel> Get(ModelTag tag)
    {
        if (order is not null && order.Incoming.Tag.Equals(tag))
            return order.Model;
        Dispose();
        order = new Order(settings, tag);
        return order.Model;
    }

    /// <summary>Lets the model go. Another may be asked for afterwards.</summary>
    public void Dispose()
    {
        order?.Dispose();
        order = null;
    }

    private sealed class Order : IDisposable
    {
        private readonly CancellationTokenSource cancelled = new();
        private readonly WorkerSettings settings;

        public Order(WorkerSettings settings, ModelTag tag)
        {
            (this.settings, Incoming) = (settings, new IncomingModel(tag));
            Model = Dedicated.Run(Load);
        }

        public IncomingModel Incoming { get; private set; }

        public Task<IForwardModel> Model { get; }

        public void Dispose() => cancelled.Cancel();

        private IForwardModel Load()
        {
            Memory.RequireRoom(Incoming.Tag.Bytes);
            for (int damaged = 0; ; damaged++)
            {
                try
                {
                    Fill();
                    return Incoming.Decode();
                }
                catch (InvalidDataException fault) when (damaged < DamagedCopiesAllowed)
                {
                    Log.Warning("The model is damaged, and will be fetched again: {Cause}.", fault.Message);
                    settings.Cache?.Discard(Incoming.Tag);
                    Incoming = new IncomingModel(Incoming.Tag);
                }
            }
        }

        private void Fill()
        {
            (long started, long downloaded) = (Stopwatch.GetTimestamp(), 0);
            if (settings.Cache is { } cache)
                cache.Complete(Incoming, Download, cancelled.Token);
            else
                Download(() => { });
            Log.Information(
                "Got a model of {Size} in {Seconds:0.000} s, and downloaded {Share}.",
                Memory.Size(Incoming.Filled),
                Stopwatch.GetElapsedTime(started).TotalSeconds,
                downloaded == 0 ? "nothing" : downloaded == Incoming.Filled ? "all of it" : Memory.Size(downloaded));

            void Download(Action grown)
            {
                downloaded += Incoming.Tag.Bytes - Incoming.Filled;
                ModelDownload.Complete(Incoming, settings, grown, cancelled.Token);
            }
        }
    }
}
