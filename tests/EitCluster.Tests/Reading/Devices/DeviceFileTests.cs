using System.Text;
using EitCluster.Frames;
using EitCluster.LinearAlgebra;
using EitCluster.Reading;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.Devices;
using EitCluster.Tests.Reading.Arrays;
using static EitCluster.Tests.Reading.Devices.DeviceBytes;

namespace EitCluster.Tests.Reading.Devices;

public class DeviceFileTests
{
    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["Sciospec"] = Sciospec(0),
        ["Goe-MF II"] = GoeMf(3),
        ["Dräger"] = Draeger(3),
        ["Swisstom"] = Swisstom(3),
        ["Manchester LCT"] = Manchester(),
        ["ACT3"] = Act3(),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Fact]
    public void Sciospec_gives_the_channels_in_use_at_the_frequency_wanted()
    {
        StoredArray first = Read(Sciospec(1, frequencies: 3)), second = Read(Sciospec(1, frequencies: 3), hertz: 1e4);

        AssertValues(first, (_, j, m) => Value(1, j, m) / 0.005);
        AssertValues(second, (_, j, m) => 2 * Value(1, j, m) / 0.005);
        Assert.Equal(-3 / 0.005, first.Array.Imaginary[2]);
        Assert.Equal([0, 1, 0, 0, -1, 0, 0, 0], first.Device.Protocol.Currents.Column(1));
        Assert.Contains("1000 Hz was read", Assert.Single(first.Array.Notes));
        Assert.Empty(second.Array.Notes);
    }

    [Fact]
    public void Goe_MF_values_rotate_and_are_divided_by_their_current() =>
        AssertValues(Read(GoeMf(3)), OffDriven((frame, j, m) => Value(frame, j, m) / (0.5 * 0.00512)));

    [Fact]
    public void Draeger_voltages_combine_two_runs_and_keep_their_own_clock()
    {
        StoredArray read = Read(Draeger(3));

        AssertValues(
            read, OffDriven((frame, j, m) => (0.00098242 * Value(frame, j, m) - 0.00019607 * Value(-3, j, m)) / 0.008));
        Assert.Equal([0, 0.04, 0.08], read.Device.Times, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Empty(read.Array.Notes);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(0)]
    public void Swisstom_counts_show_their_own_skip(int skip)
    {
        StoredArray read = Read(Swisstom(2, skip));

        AssertValues(read, (frame, j, m) => 1024 * Value(frame, j, m));
        Assert.Equal((skip, skip), read.Device.Protocol.Skips());
        Assert.Equal(0.02, read.Device.Times[1] - read.Device.Times[0], 1e-6);
    }

    [Fact]
    public void Manchester_rows_are_in_fixed_order_and_a_doubled_last_one_is_read_once()
    {
        string text = Encoding.ASCII.GetString(Manchester());
        StoredArray read = Read(Encoding.ASCII.GetBytes(text + text.Split('\n')[^2]));

        AssertValues(read, OffDriven((_, j, m) => Value(0, j, m) / 0.00025));
        Assert.Contains("twice", Assert.Single(read.Array.Notes));
    }

    [Fact]
    public void Act3_potentials_are_divided_by_the_amplitude()
    {
        StoredArray read = Read(Act3());

        AssertValues(read, (_, j, l) => Act3Millivolts(j, l) / 0.2);
        Assert.Equal((1, -1), (read.Device.Protocol.Currents[31, 0], read.Device.Protocol.Currents[0, 15]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_instrument_is_known_by_its_contents_packed_or_not(string name)
    {
        Assert.Equal(name, Read(Files[name]).Device.Name);
        Assert.Equal(Read(Files[name]).Array.Values, Read(ContainerTests.Gzipped(Files[name])).Array.Values);
    }

    [Theory]
    [InlineData("Goe-MF II", 2)]
    [InlineData("Dräger", 2)]
    [InlineData("Swisstom", 2)]
    [InlineData("Sciospec", 0)]
    public void A_cut_off_last_frame_is_left_out_with_a_warning(string name, int frames)
    {
        NumericArray read = Read(Files[name][..^60]).Array;

        Assert.Equal(frames, read.Shape[0]);
        Assert.Contains($"middle of frame {frames + 1}", Assert.Single(read.Notes));
    }

    [Fact]
    public void A_version_that_no_sample_has_tested_is_refused_by_name()
    {
        Assert.Contains(
            "version 3 of Sciospec", Assert.Throws<InputException>(() => Read(Sciospec(0, version: 3))).Message);
        Assert.Contains(
            "format 32 of Dräger", Assert.Throws<InputException>(() => Read(Draeger(1, format: 32))).Message);
        Assert.Contains(
            "version 4 of Swisstom", Assert.Throws<InputException>(() => Read(Swisstom(1, version: 4))).Message);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Damaged_files_end_in_a_result_or_a_clear_error_that_names_no_patient(string name)
    {
        byte[] sound = name switch
        {
            "Dräger" => Draeger(1),
            "Swisstom" => Swisstom(1),
            "Goe-MF II" => GoeMf(1),
            _ => Files[name]
        };
        Mutations.EndInResultOrClearError(sound, 300, "file", bytes => Mutations.WithinMemory(() =>
        {
            try
            {
                Assert.DoesNotContain("Quux", string.Concat(Read(bytes).Array.Notes));
            }
            catch (InputException refusal)
            {
                Assert.DoesNotContain("Quux", refusal.Message);
                throw;
            }
        }));
    }

    [Fact]
    public void Numbered_files_join_in_natural_order_and_a_cut_off_one_is_left_out()
    {
        using var folder = new ScratchFolder();
        foreach (int k in (int[])[10, 2, 1])
            File.WriteAllBytes(folder[$"run_{k}.eit"], Sciospec(k));
        File.WriteAllLines(folder["run_11.eit"], Encoding.UTF8.GetString(Sciospec(11)).Split('\n')[..24]);
        List<string> warnings = [];

        StoredArray read = Assert.Single(FrameFiles.ReadNamed(folder["run_*.eit"], warnings.Add));

        AssertValues(read, (frame, j, m) => Value(((int[])[1, 2, 10])[frame], j, m) / 0.005);
        Assert.Equal([0, 1, 9], read.Device.Times.Select(time => time - read.Device.Times[0]));
        Assert.Contains("run_11.eit: the file ends in the middle", Assert.Single(warnings));
    }

    [Fact]
    public async Task New_writes_a_measurement_file_that_check_understands_and_neither_names_the_patient()
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["chest \"1\".eit"], Draeger(3));

        using var written = Command.Eit("new", folder["tanks/chest.toml"], "--from", folder["chest \"1\".eit"]);
        await written.ExitsWith(ExitCode.Done);
        using var file = Command.Eit("check", folder["chest \"1\".eit"]);
        using var tank = Command.Eit("check", folder["tanks/chest.toml"]);
        await Task.WhenAll(file.ExitsWith(ExitCode.Done), tank.ExitsWith(ExitCode.Done));

        Assert.All([file.Output, tank.Output], said => Assert.Contains("3 in 80 ms, 25 a second", said));
        Assert.Contains("Dräger, 8 mA, 96.5 kHz", file.Output);
        Assert.Contains("208 used", tank.Output);
        Assert.DoesNotContain("Quux",
            file.Output + file.Errors + tank.Output + tank.Errors + File.ReadAllText(folder["tanks/chest.toml"]));
    }

    private static StoredArray Read(byte[] bytes, double? hertz = null) =>
        DataFile.Unpacked(new MemoryStream(bytes), "file", stream => DeviceFile.Decode(stream, "file", hertz: hertz));

    private static Func<int, int, int, double> OffDriven(Func<int, int, int, double> value) =>
        (frame, j, m) => (m - j + 17) % 16 > 2 ? value(frame, j, m) : double.NaN;

    private static void AssertValues(StoredArray read, Func<int, int, int, double> expected)
    {
        (int length, int channels) = (read.Array.Shape[1], read.Device.Protocol.Channels);
        Assert.Equal(
            Enumerable.Range(0, read.Array.Shape[0] * length)
                .Select(k => expected(k / length, k % length / channels, k % channels)),
            read.Array.Values,
            (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-12 * Math.Abs(a));
    }
}
