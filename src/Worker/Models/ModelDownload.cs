using System.Diagnostics;
using System.Net.Sockets;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker.Models;

/// <summary>Fetches what a model still lacks from the coordinator, over as many connections as that takes.</summary>
internal static class ModelDownload
{
    private const long ShortestRange = 16 << 10, LongestRange = 64 << 20;

    /// <summary>
    /// Whatever is asked for may queue in a router, in front of the heartbeats. So ranges are sized to last about this
    /// many seconds, however thin the link is.
    /// </summary>
    private const double RangeSeconds = 0.5;

    /// <param name="grown">Called whenever more has arrived.</param>
    public static void Complete(
        IncomingModel model, WorkerSettings settings, Action grown, CancellationToken cancellation)
    {
        for (long reported = -1; !model.IsWhole; cancellation.ThrowIfCancellationRequested())
        {
            try
            {
                using Socket socket = CoordinatorProbe.Connect(settings, cancellation);
                using CancellationTokenRegistration hangUp = cancellation.Register(socket.Dispose);
                using Stream channel = ModelChannel.Open(socket, settings.Join, settings.Network.Credentials)
                    ?? throw new IOException("it does not speak TLS");
                AwaitTurn(channel, model.Tag);
                Fetch(model, channel, grown);
            }
            catch (Exception fault) when (ModelChannel.IsBreak(fault))
            {
                if (reported != model.Filled && !cancellation.IsCancellationRequested)
                {
                    Log.Information(
                        "The download broke off, and will go on from {Size} ({Cause}).",
                        Memory.Size(reported = model.Filled),
                        fault.GetBaseException().Message.TrimEnd('.'));
                }

                cancellation.WaitHandle.WaitOne(Wire.Beat);
            }
        }
    }

    private static void AwaitTurn(Stream channel, ModelTag tag)
    {
        channel.Write(tag.Hash.Span);
        Span<byte> answer = stackalloc byte[1];
        do
            channel.ReadExactly(answer);
        while (answer[0] == (byte)ModelAnswer.Wait);
        if (answer[0] != (byte)ModelAnswer.Go)
            throw new IOException("the coordinator does not offer this model now");
    }

    private static void Fetch(IncomingModel model, Stream channel, Action grown)
    {
        for (long length = ShortestRange; !model.IsWhole; grown())
        {
            (long end, long asked) = (Math.Min(model.Tag.Bytes, model.Filled + length), Stopwatch.GetTimestamp());
            ModelChannel.WriteRange(channel, model.Filled, end);
            model.Read(channel, end);
            double seconds = Stopwatch.GetElapsedTime(asked).TotalSeconds;
            length = seconds < RangeSeconds ? 2 * length : seconds > 3 * RangeSeconds ? length / 2 : length;
            length = Math.Clamp(length, ShortestRange, LongestRange);
        }
    }
}
