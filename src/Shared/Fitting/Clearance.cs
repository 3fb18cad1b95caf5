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
    private const int Points = 48;
    private const double Give = 0.02;
    private const double WallMargin = 0.03;

    private readonly Inclusion[] inclusions;
    private readonly List<Trespass> trespasses = [];

    /// <param name="wall">Counter-clockwise.</param>
    public Clearance(Inclusion[] inclusions, Polygon wall)
    {
        this.inclusions = inclusions;
        Polygon[] outlines = [.. inclusions.Select(inclusion => new Polygon(inclusion.Outline(Points)))];
        for (int own = 0; own < outlines.Length; own++)
        {
            foreach ((int k, Point point) in outlines[own].Vertices.Index())
            {
                (_, Point outwards, double height) = Above(wall, point);
                if (height > -WallMargin)
                    trespasses.Add(new Trespass(own, k, outwards, height + WallMargin));
                for (int other = 0; other < outlines.Length; other++)
                {
                    if (inclusions[other].Sign == inclusions[own].Sign || !outlines[other].Contains(point))
                        continue;
                    (int nearest, outwards, height) = Above(outlines[other], point);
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
        var slopes = new Matrix(trespasses.Count, descent.Length);
        foreach ((int row, Trespass trespass) in trespasses.Index())
        {
            void Move(int n, double point, Point way) =>
                inclusions[n].Speeds(Math.Tau * point / Points, way / Give, slopes.Row(row)[(n * Inclusion.Count)..]);
            Move(trespass.Own, trespass.Vertex, trespass.Deeper);
            if (trespass.Other is int other)
                Move(other, trespass.Side + 0.5, -trespass.Deeper);
            Vectors.AddScaled(-trespass.Depth / Give, slopes.Row(row), descent);
        }

        MatrixProduct.Add(1, slopes.View.Transposed, slopes, curvature);
    }

    /// <summary>The nearest side, its outward normal, and the point's height over it.</summary>
    private static (int Side, Point Outwards, double Height) Above(Polygon polygon, Point point)
    {
        Point[] v = polygon.Vertices;
        (int side, double least) = (0, double.PositiveInfinity);
        for (int k = 0; k < v.Length; k++)
        {
            double distance = (v[k] + v[k + 1 < v.Length ? k + 1 : 0] - 2 * point).LengthSquared;
            (side, least) = distance < least ? (k, distance) : (side, least);
        }

        Point along = v[(side + 1) % v.Length] - v[side];
        Point outwards = -along.Perpendicular / (along.Length + double.Epsilon);
        return (side, outwards, outwards.Dot(point - v[side]));
    }

    /// <summary>A vertex of one outline that lies past the wall, or past a side of another outline.</summary>
    private sealed record Trespass(int Own, int Vertex, Point Deeper, double Depth, int? Other = null, int Side = 0);
}
