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
    [InlineData("KIT4 7.1", "1")]
    [InlineData("Manchester, metal", "2")]
    [InlineData("Sciospec 101", "1")]
    [InlineData("IIRC 10", "1")]
    [InlineData("Montreal 10", "1")]
    [InlineData("Montreal, empty", "")]
    public void Other_instruments_give_the_right_count_and_signs(string name, string labels) =>
        Assert.Equal(labels, string.Concat(Prepared(name).Fit().Found.Select(found => found.Label)));

    [SharedData(NeedsGmsh = true)]
    [InlineData("Pail, zig-zag, 3")]
    public void Two_small_balls_are_told_from_an_uneven_drift_that_is_as_large(string name)
    {
        TankData tank = Prepared(name);

        // Only the values on the driven electrodes are missing, though the signs alternate.
        Assert.Equal(48, tank.ValuesMissing);
        Assert.Collection(
            tank.Fit().Found.Select(found => found.Outline.Centroid).OrderBy(place => place.X),
            first => Assert.InRange(first.DistanceTo(new Point(0, 0.07, 0.1)), 0, 0.035),
            second => Assert.InRange(second.DistanceTo(new Point(0.07, 0, 0.1)), 0, 0.035));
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

    private static TankData Prepared(string name) =>
        TankData.Prepare(PublicCases.Read(name, SharedDataAttribute.Folder));
}
