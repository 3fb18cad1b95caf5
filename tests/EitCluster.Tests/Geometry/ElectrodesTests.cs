using EitCluster.Geometry;

namespace EitCluster.Tests.Geometry;

public class ElectrodesTests
{
    [Fact]
    public void An_electrode_is_traced_round_a_corner()
    {
        var electrodes = new ArcElectrodes([45, 135, 225, 315], WidthDegrees: 30, ContactImpedance: 1);

        Point[][] traces = electrodes.Traces(new Rectangle(new(-1, -1), new(1, 1)));

        Assert.All(traces, trace => Assert.Equal(2 * (1 - Math.Tan(Math.PI / 6)), Length(trace), 1e-9));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(10)]
    [InlineData(80)]
    public void On_a_circle_a_trace_is_as_long_as_its_arc(double width)
    {
        Point[][] traces = new ArcElectrodes([0, 90.5, 180, 271], width, 1).Traces(new Disk(new(3, 4), 2));

        Assert.All(traces, trace => Assert.Equal(2 * double.DegreesToRadians(width), Length(trace), 1e-4));
    }

    private static double Length(Point[] trace) => trace.Zip(trace.Skip(1), (a, b) => a.DistanceTo(b)).Sum();
}
