using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using MathNet.Numerics;

namespace EitCluster.Instruments;

/// <summary>
/// Tells a deep tank from a flat one. Small electrodes half way up a wall of height H have the flat tank's potential
/// and that of the standing waves between floor and surface, (2/π) Σ K₀(2πn·d/H), which dies away with the distance d.
/// </summary>
internal static class TankDepth
{
    /// <summary>The height that fits the reference best, and how far the values then are from the model.</summary>
    public static (double Height, double Distance) Of(EmptyTank flat, MeasurementProtocol protocol, Matrix reference)
    {
        Shape domain = flat.Background.Domain;
        (Point[] places, double radius) = (flat.Electrodes.Centers(domain), Inclusion.RadiusOf(domain.Measure, 2));
        double Waves(double distance, double height) => 2 / Math.PI
            * Enumerable.Range(1, 60).Select(n => Math.Tau * n * distance / height).TakeWhile(x => x < 20)
                .Sum(SpecialFunctions.BesselK0);
        return Enumerable.Range(0, 16).Select(k => 0.4 * radius * Math.Pow(1.2, k)).Select(height =>
        {
            Matrix map = flat.Map + Matrix.Create(places.Length, places.Length, (k, l) =>
                Waves(Math.Max(places[k].DistanceTo(places[l]), flat.Plan.Areas[l] / 4), height) / flat.Conductivity);
            return (height, new NominalTank(protocol, map).Distance(reference));
        }).MinBy(each => each.Item2);
    }
}
