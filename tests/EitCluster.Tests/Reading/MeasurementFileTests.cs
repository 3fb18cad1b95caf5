using System.Text;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Reading;
using EitCluster.Tests.Reading.Arrays;

namespace EitCluster.Tests.Reading;

public sealed class MeasurementFileTests : IDisposable
{
    private const string Tank = """
        format = 1
        [domain]
        radius = 0.115
        [electrodes]
        count = 4
        width = 20
        first = 90
        direction = "clockwise"
        [data]
        currents = "arrays/currents.csv"
        reference = 'arrays\v7.mat:A'
        frames = ["arrays/v7.mat:Short"]
        """;

    private readonly ScratchFolder folder = new();

    public MeasurementFileTests()
    {
        Directory.CreateDirectory(folder["arrays"]);
        folder.Write("arrays/currents.csv", "1,0,0\n-1,1,0\n0,-1,1\n0,0,-1\n");
        foreach (string name in new[] { "v7.mat", "v73.mat" })
            File.Copy(BinaryArrayTests.Sample(name), folder["arrays/" + name]);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_tank_and_its_arrays_arrive_as_stored()
    {
        Measurements tank = Read(Tank);

        var electrodes = (ArcElectrodes)tank.Body.Electrodes;
        Assert.Equal((0.115, 20, null), (((Disk)tank.Body.Domain.Shape).Radius, electrodes.WidthDegrees, tank.Pattern));
        Assert.Equal([90, 0, -90, -180], electrodes.AnglesDegrees);
        Assert.Equal([1, 0, 0, -1, 1, 0, 0, -1, 1, 0, 0, -1], tank.Currents.Values.Values);
        Assert.Equal((4 * tank.References[0].Values).Values, Assert.Single(tank.Frames).Values.Values);
        Assert.EndsWith("tank.toml:12: arrays/v7.mat:Short", tank.Frames[0].Source);
    }

    [Fact]
    public void The_protocol_and_the_choice_of_frames_arrive_as_stated()
    {
        Measurements tank =
            Read(Tank.Replace("currents = ", "use_frames = [2, 3] #").Replace("v7.mat:Short", "v7*.mat:Stack")
            + "\n[protocol]\nskip = 1\norder = \"Rotating\"\ncheck = false");

        Assert.Equal(new ProtocolSettings(1, null, ValueOrder.Rotating, null, false) { IsGiven = true }, tank.Protocol);
        Assert.Equal((2, 3), (tank.UseFrames.First, tank.UseFrames.Last));
        Assert.Equal(["v7.mat:Stack", "v73.mat:Stack"], tank.Frames.Select(frame => Path.GetFileName(frame.Source)));
    }

    [Theory]
    [InlineData("v7.mat:Short", "v7.mat:Shrot", "tank.toml:12: [data]: frames: ")]
    [InlineData("arrays/currents", "arrays\\\\none", "tank.toml:10: [data]: currents: ")]
    [InlineData("arrays/v7.mat:Short", "arrays\\ref.mat", "Use / in paths")]
    [InlineData("\"arrays/v7.mat:Short\"", "", "frames is empty")]
    [InlineData("reference", "refrence", "Did you mean \"reference\"?")]
    [InlineData("[data]", "[[pixel]]", "Give a study to \"eit run\"")]
    [InlineData("count = 4", "", "tank.toml:4: [electrodes]: count is missing")]
    public void A_bad_measurement_file_is_refused_with_its_line_and_cause(string sound, string bad, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Tank.Replace(sound, bad))).Message);

    [Fact]
    public void Mutated_measurement_files_end_in_a_result_or_a_clear_error() =>
        Mutations.EndInResultOrClearError(Encoding.UTF8.GetBytes(Tank), 600, "tank.toml", bytes =>
        {
            File.WriteAllBytes(folder["tank.toml"], bytes);
            MeasurementFile.Read(folder["tank.toml"]);
        });

    private Measurements Read(string text) => MeasurementFile.Read(folder.Write("tank.toml", text)).Measurements;
}
