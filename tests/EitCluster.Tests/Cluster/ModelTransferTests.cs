using System.Net;
using System.Net.Sockets;
using EitCluster.Coordinator.Cluster;
using EitCluster.Protocol;
using EitCluster.Studies;
using EitCluster.Worker;
using EitCluster.Worker.Models;

namespace EitCluster.Tests.Cluster;

/// <summary>A model's way from the coordinator's port to a worker's arrays, with no actors about.</summary>
public sealed class ModelTransferTests : IDisposable
{
    private static readonly ModelImage Image = ModelCodec.Encode(SmallStudy.Model(SolverKind.Full));

    private readonly ScratchFolder folder = new();
    private readonly FrontDoor door = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly ModelServer server = new(credentials: null);
    private readonly ModelTag tag;
    private readonly WorkerSettings settings;

    public ModelTransferTests()
    {
        tag = server.Publish(Image);
        _ = door.OpenAsync(FrontDoor.BackRoom(), server);
        settings = new WorkerSettings(HostPort.Of(IPAddress.Loopback, door.Port), new(), 1, false);
    }

    private string Cached => folder[$"{Convert.ToHexStringLower(tag.Hash.Span)}.eitmodel"];

    public void Dispose()
    {
        door.Dispose();
        server.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_download_goes_on_from_where_the_link_broke()
    {
        using var link = new TcpListener(IPAddress.Loopback, 0);
        link.Start();
        Task fetching =
            Fetch(settings with { Join = HostPort.Of(IPAddress.Loopback, ((IPEndPoint)link.LocalEndpoint).Port) });

        // No one connection carries more than 40% of the model.
        for (int i = 0; i < 3; i++)
        {
            using TcpClient near = await link.AcceptTcpClientAsync(), far = new("127.0.0.1", door.Port);
            _ = near.GetStream().CopyToAsync(far.GetStream());
            byte[] buffer = new byte[1 << 12];
            for (long left = Image.Length * 2 / 5, count = 1; left > 0 && count > 0; left -= count)
            {
                Task<int> reading = far.GetStream().ReadAsync(buffer, 0, (int)Math.Min(left, buffer.Length));
                count = await Task.WhenAny(reading, fetching) == reading ? await reading : 0;
                await near.GetStream().WriteAsync(buffer.AsMemory(0, (int)count));
            }
        }

        await fetching;
    }

    [Fact]
    public async Task Workers_and_later_runs_with_one_cache_download_a_model_once_and_a_begun_one_s_rest()
    {
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => FetchCached()));
        await FetchCached();
        Assert.Equal(Image.Length, await BytesSent(atLeast: Image.Length));

        File.WriteAllBytes(Cached, File.ReadAllBytes(Cached)[..^1000]);
        await FetchCached();

        Assert.Equal(Image.Length + 1000, await BytesSent(atLeast: Image.Length + 1000));
        Assert.Equal(Image.Length, new FileInfo(Cached).Length);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(50_000)]
    public async Task A_damaged_file_in_the_cache_is_replaced(int at)
    {
        await FetchCached();
        byte[] sound = File.ReadAllBytes(Cached);
        File.WriteAllBytes(Cached, [.. sound[..at], (byte)(sound[at] ^ 1), .. sound[(at + 1)..]]);

        await FetchCached();

        Assert.Equal(sound, File.ReadAllBytes(Cached));
    }

    [Fact]
    public async Task The_cache_keeps_the_four_latest_models_and_everything_that_is_not_a_model()
    {
        string[] old = [.. Enumerable.Range(0, 5).Select(i => folder.Write($"{i:x32}.eitmodel", ""))];
        string[] own = [folder.Write("mine.eitmodel", ""), folder.Write($"{0:x32}.txt", "")];
        foreach ((int age, string file) in old.Concat(own).Index())
            File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-age));

        await FetchCached();

        Assert.Equal(old[..3].Concat(own).Append(Cached).Order(), Directory.GetFiles(folder.Root).Order());
    }

    [LinuxFact]
    public async Task A_cache_that_cannot_be_written_is_done_without()
    {
        Directory.CreateDirectory(Cached);

        await FetchCached();

        Assert.Equal(Image.Length, await BytesSent(atLeast: Image.Length));
    }

    [Fact]
    public async Task A_download_beyond_the_bound_waits_for_its_turn()
    {
        Socket[] holders =
            [.. Enumerable.Range(0, ModelServer.MostDownloads)
                .Select(_ => CoordinatorProbe.Connect(settings, default))];
        foreach (Stream channel in holders.Select(socket => ModelChannel.Open(socket, settings.Join, null)))
        {
            channel.Write(tag.Hash.Span);
            Assert.Equal((int)ModelAnswer.Go, channel.ReadByte());
        }

        Task waiting = Fetch(settings);
        await Task.Delay(300);
        Assert.Equal(0, server.BytesSent);
        holders[0].Dispose();

        await waiting;
        Array.ForEach(holders, socket => socket.Dispose());
    }

    [Fact]
    public void An_image_reaches_past_2_GiB_within_one_array()
    {
        // Only the last page of the array is ever touched.
        double[] large = GC.AllocateUninitializedArray<double>((1 << 28) + 1);
        large[^1] = Math.PI;
        var image = new ModelImage([1, 2, 3], [large, Array.Empty<int>(), (int[])[42]]);
        using var tail = new MemoryStream();

        image.CopyTo(tail, 3 + (1L << 31), image.Length);

        Assert.Equal([.. BitConverter.GetBytes(Math.PI), .. BitConverter.GetBytes(42)], tail.ToArray());
    }

    /// <summary>The server counts a range just after the worker has it.</summary>
    private async Task<long> BytesSent(long atLeast)
    {
        using var patience = new CancellationTokenSource(Loopback.Patience);
        while (server.BytesSent < atLeast)
            await Task.Delay(10, patience.Token);
        return server.BytesSent;
    }

    private Task FetchCached() => Fetch(settings with { Cache = new ModelCache(folder.Root) });

    private async Task Fetch(WorkerSettings worker)
    {
        using var supply = new ModelSupply(worker);
        Assert.Equal(tag, ModelCodec.Encode(await supply.Get(tag).WaitAsync(Loopback.Patience)).ComputeTag());
    }
}
