using EitCluster.Detection;
using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.Tests.Instruments;

namespace EitCluster.Tests.Fitting;

/// <summary>What stands in a tank and is no solid object of a handy size.</summary>
public class LargeAnomalyTests
{
    [Fact]
    public void A_large_faint_object_is_one_object_and_no_specks()
    {
        var pumpkin = new Disk(new Point(0.25, 0), 0.5);

        FittedShapes found = Fit(new Target(pumpkin, 0.93));

        Assert.InRange(Assert.Single(found.Inclusions).Ratio, 0.85, 0.97);
        Assert.InRange(found.Mask.Overlap([pumpkin]), 0.7, 1);
    }

    [Fact]
    public void A_lining_of_the_wall_is_one_ring()
    {
        (Disk outer, Disk inner) = (new(default, 0.95), new(default, 0.8));

        FittedShapes found = Fit(new Target(outer, 0.2), new Target(inner, 1));

        Assert.Equal(AnomalySign.Resistive, Assert.Single(found.Inclusions).Sign);
        Assert.InRange(found.Mask.Overlap([new Hollow(outer, [inner])]), 0.5, 1);
    }

    private static FittedShapes Fit(params Target[] targets)
    {
        var tank = TankData.Prepare(SimulatedTank.Adjacent(16).Measure(targets, seed: 1));
        return FittedShapes.On(new ImageGrid(Disk.Unit, 96), tank.Fit());
    }
}
