using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.Instruments;

namespace EitCluster.Tests.Instruments;

public class PublicTankTests
{
    private static readonly PublicTanks Data = new(SharedDataAttribute.Folder);

    /// <summary>Each object's label, and its centre in tank radii as a model read it from the photograph.</summary>
    [SharedData]
    [InlineData("2_3", 2, 0.42, 0.44, 2, 0.21, -0.42)]
    [InlineData("4_1", 2, -0.14, 0.68, 1, 0.24, -0.24)]
    [InlineData("4_4", 2, 0.48, -0.03, 1, 0.12, -0.44)]
    public void The_KIT4_images_match_the_photographs(
        string target, byte first, double x1, double y1, byte second, double x2, double y2)
    {
        var tank = TankData.Prepare(Data.Kit4(target));

        Assert.Empty(tank.Warnings);
        Assert.InRange(tank.ReferenceResidual, 0, 0.02);
        Assert.Equal(2, tank.Fit().Found.Count);
        Assert.Contains(tank.Fit().Found, found => Matches(found, first, new Point(x1, y1)));
        Assert.Contains(tank.Fit().Found, found => Matches(found, second, new Point(x2, y2)));

        static bool Matches(FoundInclusion found, byte label, Point centre) =>
            found.Label == label && (found.Outline.Centroid / 0.14).DistanceTo(centre) < 0.12;
    }

    [SharedData]
    [InlineData(1)]
    [InlineData(7)]
    public void The_KTC2023_targets_are_found_with_all_electrodes_and_with_twelve_fewer(int level)
    {
        for (int target = 1; target <= 4; target++)
        {
            var tank = TankData.Prepare(Data.Ktc(target, level));

            Assert.Empty(tank.Warnings);
            Assert.InRange(Challenge.Score(Challenge.Labels(tank), Data.KtcTruth(target)), 0.85, 1);
        }
    }
}
