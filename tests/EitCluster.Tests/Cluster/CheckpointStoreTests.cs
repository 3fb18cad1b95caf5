using System.Security.Cryptography;
using EitCluster.Coordinator.Cluster;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;

namespace EitCluster.Tests.Cluster;

public sealed class CheckpointStoreTests : IDisposable
{
    private static readonly ExponentialModel Model = new();

    private readonly ScratchFolder folder = new();

    private string Newest => folder[CheckpointStore.NewestFile];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Saved_samples_come_back_bit_for_bit()
    {
        Save(100, 300);

        Frontier resumed = Resume();

        Assert.Equal(300, resumed.Samples);
        Bits.AssertSame(
            SerialSampler.Run(Model, resumed.Plan.Settings), SerialSampler.Complete(resumed, Model).Estimate());
    }

    [Fact]
    public void Any_damage_to_the_newest_falls_back_on_the_previous()
    {
        Save(100, 300);
        byte[] sound = File.ReadAllBytes(Newest);

        for (int at = 0; at < sound.Length; at += 7)
        {
            File.WriteAllBytes(Newest, sound[..at]);
            Assert.Equal(100, Resume().Samples);
            File.WriteAllBytes(Newest, [.. sound[..at], (byte)(sound[at] ^ 4), .. sound[(at + 1)..]]);
            Assert.Equal(100, Resume().Samples);
        }
    }

    [Fact]
    public void A_damaged_newest_never_replaces_the_sound_previous()
    {
        Save(100, 300);
        File.WriteAllText(Newest, "damaged");

        Save(400);
        File.Delete(Newest);

        Assert.Equal(100, Resume().Samples);
    }

    [Fact]
    public void Another_study_is_refused_with_the_difference_and_loses_nothing()
    {
        Save(100);

        var refusal = Assert.Throws<InputException>(() => Resume("0.3"));
        Assert.Matches("radius was 0.25 and is now 0.3.*--fresh", refusal.Message);
        Assert.Equal(100, Resume().Samples);
    }

    [Fact]
    public void Starting_over_keeps_the_old_samples_until_there_are_new_ones_and_then_none()
    {
        Save(100, 300);
        new CheckpointStore(folder.Root, fresh: true).Dispose();
        Assert.Equal(300, Resume().Samples);

        using (var store = new CheckpointStore(folder.Root, fresh: true))
        {
            store.Require("radius", "0.3");
            Assert.Null(store.Resume(Plan(20)));
            store.Save(Samples(20));
        }

        Assert.Equal(20, Resume("0.3").Samples);
        Assert.Equal([Newest], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_second_run_on_the_folder_is_refused()
    {
        using var first = new CheckpointStore(folder.Root, fresh: false);

        var refusal = Assert.Throws<InputException>(() => new CheckpointStore(folder.Root, true));
        Assert.Contains("Another run", refusal.Message);
    }

    [Fact]
    public void A_later_format_is_refused_rather_than_taken_for_damage()
    {
        Save(100);
        byte[] content = File.ReadAllBytes(Newest)[..^SHA256.HashSizeInBytes];
        content[8] = 2;
        File.WriteAllBytes(Newest, [.. content, .. SHA256.HashData(content)]);

        Assert.Contains("format 2", Assert.Throws<InputException>(() => Resume()).Message);
    }

    [LinuxFact]
    public void A_full_disk_is_a_clear_error_and_leaves_both_checkpoints_whole()
    {
        Save(100, 300);
        File.CreateSymbolicLink(Newest + ".tmp", "/dev/full");

        var failure = Assert.Throws<RunFailedException>(() => Save(400));

        Assert.Matches("cannot write the checkpoint: No space", failure.Message);
        Assert.Equal(300, Resume().Samples);
        File.Delete(Newest);
        Assert.Equal(100, Resume().Samples);
    }

    private static SamplingPlan Plan(long samples) => new(new(SamplingMethod.MonteCarlo, samples), Model.Currents, 1);

    private static SavedSamples Samples(long count) => SerialSampler.Complete(new Frontier(Plan(count)), Model).Save();

    private void Save(params long[] counts)
    {
        using var store = new CheckpointStore(folder.Root, fresh: false);
        store.Require("radius", "0.25");
        foreach (long count in counts)
            store.Save(Samples(count));
    }

    private Frontier Resume(string radius = "0.25")
    {
        using var store = new CheckpointStore(folder.Root, fresh: false);
        store.Require("radius", radius);
        return new Frontier(Plan(1000), store.Resume(Plan(1000)));
    }
}
