using System.Text;
using EitCluster.Coordinator.Cluster;
using EitCluster.Sampling;

namespace EitCluster.Tests.Cluster;

/// <summary>The owner record, as a run on another machine would leave it in a shared folder.</summary>
public sealed class FolderLockTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_owner_whose_beat_goes_on_keeps_the_folder()
    {
        WriteRecord(beat: 0);
        Task<FolderLock> attempt = Dedicated.Run(() => new FolderLock(folder.Root, Loopback.Patience));
        for (int beat = 1; !attempt.IsCompleted; await Task.Delay(50))
            WriteRecord(beat++);

        Assert.Contains("(process 77 on node9)", (await Assert.ThrowsAsync<InputException>(() => attempt)).Message);
        Assert.Equal([folder[FolderLock.OwnerFile]], Directory.GetFiles(folder.Root));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_requeued_job_outlasts_a_dead_owner_s_record_whole_or_not(bool whole)
    {
        WriteRecord(beat: 5);
        if (!whole)
            folder.Write(FolderLock.OwnerFile, "");

        using (var requeued = new FolderLock(folder.Root, TimeSpan.FromMilliseconds(100)))
            Assert.Contains($"\n{Environment.ProcessId}\n", File.ReadAllText(folder[FolderLock.OwnerFile]));

        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_run_that_was_taken_for_dead_saves_nothing_and_leaves_its_successor_s_record()
    {
        using (var store = new CheckpointStore(folder.Root, fresh: false))
        {
            File.Delete(folder[FolderLock.OwnerFile]);
            WriteRecord(beat: 0);

            var failure =
                Assert.Throws<RunFailedException>(() => store.Save(new(new Dictionary<WorkUnit, Moments>(), [])));
            Assert.Contains("node9", failure.Message);
        }

        Assert.Equal([folder[FolderLock.OwnerFile]], Directory.GetFiles(folder.Root));
    }

    private void WriteRecord(int beat)
    {
        using var record = new FileStream(
            folder[FolderLock.OwnerFile], FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        record.Write(Encoding.UTF8.GetBytes($"eit owner 1\nnode9\n77\nanother boot\n0123456789ABCDEF\n{beat:D12}\n"));
    }
}
