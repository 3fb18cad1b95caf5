using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>
/// Keeps inclusions inside the domain, and those of opposite signs out of each other. Otherwise the parts that lie
/// outside, or that cancel, would be free to take any shape. Each point of an outline that trespasses pays
/// ½(depth/give)².
/// </summary>
internal sealed class Clearance
{
    private const double Give = 0.02;
    private const double WallMargin = 0.03;

    private readonly Inclusion[] inclusions;
    private readonly List<Trespass> trespasses = [];

    public Clearance(Inclusion[] inclusions, EmptyBody body)
    {
        this.inclusions = inclusions;
        SampledOutline[] outlines = [.. inclusions.Select(inclusion => inclusion.Outline())];
        for (int own = 0; own < outlines.Length; own++)
        {
            (Point middle, double room) = (inclusions[own].Center, body.Depth(inclusions[own].Center) - WallMargin);
            foreach ((int k, Point point) in outlines[own].Places.Index())
            {
                if (point.DistanceTo(middle) > room && body.Depth(point) is < WallMargin and var depth)
                    trespasses.Add(new Trespass(own, k, Outwards(body, point, depth), WallMargin - depth));

                for (int other = 0; other < outlines.Length; other++)
                {
                    if (inclusions[other].Sign * inclusions[own].Sign >= 0 || !outlines[other].Contains(point))
                        continue;
                    (int nearest, Point outwards, double height) = outlines[other].Above(point);
                    trespasses.Add(new Trespass(own, k, -outwards, -height, other, nearest));
                }
            }
        }

        Cost = trespasses.Sum(trespass => Math.Pow(trespass.Depth / Give, 2)) / 2;
    }

    public double Cost { get; }

    /// <summary>Adds the cost's Gauss–Newton curvature, and takes its gradient from the descent.</summary>
    public void AddTo(Matrix curvature, double[] descent)
    {
        if (trespasses.Count == 0)
            return;

        OutlineModes.Node[] rule = inclusions[0].Modes.Rule(inclusions[0].RoughPoints);
        var slopes = new Matrix(trespasses.Count, descent.Length);
        foreach ((int row, Trespass trespass) in trespasses.Index())
        {
            void Move(int n, int point, Point way) =>
                inclusions[n].Speeds(rule[point], way / Give, slopes.Row(row)[(n * inclusions[n].Count)..]);
            Move(trespass.Own, trespass.Point, trespass.Deeper);
            if (trespass.Other is int other)
                Move(other, trespass.Nearest, -trespass.Deeper);
            Vectors.AddScaled(-trespass.Depth / Give, slopes.Row(row), descent);
        }

        MatrixProduct.Add(1, slopes.View.Transposed, slopes, curvature);
    }

    private static Point Outwards(EmptyBody body, Point point, double depth)
    {
        const double Step = 1e-3;
        double Fall(int axis) => (depth - body.Depth(point + Step * Point.Along(axis))) / Step;
        return new Point(Fall(0), Fall(1), body.Domain.Dimension == 3 ? Fall(2) : 0);
    }

    /// <summary>A point of one outline that lies past the wall, or past the nearest point of another outline.</summary>
    private sealed record Trespass(int Own, int Point, Point Deeper, double Depth, int? Other = null, int Nearest = 0);
}
