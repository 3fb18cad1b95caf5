using System.Numerics;
using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>The inside of a smooth closed curve or surface, which is known at the points of a quadrature.</summary>
internal sealed record SampledOutline : Shape
{
    // The places, from the middle of the bounds, and the normals: axis by axis, and padded to whole vectors. Single
    // precision is far finer than the quadrature, and a vector holds twice as many.
    private readonly float[][] columns;

    /// <param name="normals">Outwards, each as long as the length or area that its point stands for.</param>
    /// <param name="spacing">The largest distance between neighbouring points.</param>
    public SampledOutline(int dimension, Point[] places, Point[] normals, double spacing)
    {
        (Dimension, Places, Normals, Spacing) = (dimension, places, normals, spacing);
        Bounds = Box.Of(places).Grown(spacing / 2);
        (Point Offset, double Measure)[] cones = [.. Cones(Bounds.Center)];
        Measure = cones.Sum(cone => cone.Measure);
        Centroid = Bounds.Center + cones.Aggregate(default(Point), (sum, cone) => sum + cone.Measure * cone.Offset)
            * dimension / ((dimension + 1) * Measure);

        int length = (places.Length + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        columns = [.. Enumerable.Range(0, 6).Select(_ => new float[length])];
        for (int i = 0; i < length; i++)
        {
            (columns[0][i], columns[1][i], columns[2][i]) =
                Single(places[Math.Min(i, places.Length - 1)] - Bounds.Center);
            (columns[3][i], columns[4][i], columns[5][i]) = i < places.Length ? Single(normals[i]) : default;
        }
    }

    public override int Dimension { get; }

    public override double Measure { get; }

    public override Point Centroid { get; }

    public override Box Bounds { get; }

    public Point[] Places { get; }

    public Point[] Normals { get; }

    public double Spacing { get; }

    /// <summary>That of the disk or ball of the same measure.</summary>
    public double Radius => Inclusion.RadiusOf(Math.Abs(Measure), Dimension);

    public override bool Contains(Point point) => Bounds.Contains(point) && Share(point, 1.5 * Spacing) > 0.5;

    public override double DistanceToOutline(Point point) => Math.Abs(Above(point).Height);

    public override SampledOutline In(Frame frame) => Mapped(frame.Local, 1 / frame.Unit);

    public SampledOutline Global(Frame frame) => Mapped(frame.Global, frame.Unit);

    /// <summary>The inside as cones from a point: where each one's base is, and its signed measure.</summary>
    public IEnumerable<(Point Offset, double Measure)> Cones(Point apex) =>
        Places.Zip(Normals, (place, normal) => (place - apex, (place - apex).Dot(normal) / Dimension));

    /// <summary>The nearest point, the unit normal there, and the height over its tangent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Nearest, Point Outwards, double Height) Above(Point point)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int i = 0; i < Places.Length; i++)
        {
            if ((Places[i] - point).LengthSquared is var distance && distance < least)
                (nearest, least) = (i, distance);
        }

        Point outwards = Normals[nearest] / (Normals[nearest].Length + double.Epsilon);
        return (nearest, outwards, outwards.Dot(point - Places[nearest]));
    }

    /// <summary>
    /// The indicator of the inside, blurred by K(r) ∝ (1 − r²/w²)². Gauss's theorem turns that into the mean of M(r)
    /// over the angle that the outline fills, with M the mass of K within r, which is smooth as the outline moves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Share(Point centre, double width)
    {
        (int d, float scale, var from) = (Dimension, (float)(1 / (width * width)), Single(centre - Bounds.Center));
        (float[] x, float[] y, float[] z) = (columns[0], columns[1], columns[2]);
        (float[] nx, float[] ny, float[] nz) = (columns[3], columns[4], columns[5]);
        Vector<float> a = new(Peak / d), b = new(2 * Peak / (d + 2)), c = new(Peak / (d + 4)), one = new(1f);
        Vector<float> cx = new(from.X), cy = new(from.Y), cz = new(from.Z), sum = default, least = one;
        for (int i = 0; i < x.Length; i += Vector<float>.Count)
        {
            Vector<float> dx = At(x, i) - cx, dy = At(y, i) - cy, dz = At(z, i) - cz;
            Vector<float> u = (dx * dx + dy * dy + dz * dz) * scale;
            Vector<float> far = one / (d == 2 ? u : u * Vector.SquareRoot(u));
            Vector<float> flux = dx * At(nx, i) + dy * At(ny, i) + dz * At(nz, i);
            sum += flux * Vector.ConditionalSelect(Vector.LessThan(u, one), a - u * (b - u * c), far);
            least = Vector.MinNative(least, u);
        }

        // Away from the outline the integral is the winding number, and quadrature error must not leak out there.
        double turns = Vector.Sum(sum) / Sphere(width);
        return Math.Clamp(Vector.LessThanAny(least, one) ? turns : Math.Round(turns), 0, 1);
    }

    /// <summary>Adds factor·K(r) times the row of each point within reach: how a share changes as they move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBlurred(Point centre, double width, double factor, Matrix rows, Span<double> sum)
    {
        (float[] x, float[] y, float[] z) = (columns[0], columns[1], columns[2]);
        (float scale, var from) = ((float)(1 / (width * width)), Single(centre - Bounds.Center));
        double height = factor * Peak / Sphere(width);
        Vector<float> cx = new(from.X), cy = new(from.Y), cz = new(from.Z);
        for (int i = 0; i < x.Length; i += Vector<float>.Count)
        {
            Vector<float> dx = At(x, i) - cx, dy = At(y, i) - cy, dz = At(z, i) - cz;
            Vector<float> rest = Vector<float>.One - (dx * dx + dy * dy + dz * dz) * scale;
            if (!Vector.GreaterThanAny(rest, Vector<float>.Zero))
                continue;
            for (int lane = 0; lane < Math.Min(Vector<float>.Count, Places.Length - i); lane++)
            {
                if (rest[lane] > 0)
                    Vectors.AddScaled(height * rest[lane] * rest[lane], rows.Row(i + lane), sum);
            }
        }
    }

    /// <summary>K(0) times <see cref="Sphere"/>.</summary>
    private float Peak => Dimension * (Dimension + 2) * (Dimension + 4) / 8f;

    /// <summary>The unit circle's length or the unit sphere's area, times wᵈ.</summary>
    private double Sphere(double w) => Dimension == 2 ? Math.Tau * w * w : 2 * Math.Tau * w * w * w;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> At(float[] column, int i) => new(column, i);

    private static (float X, float Y, float Z) Single(Point p) => ((float)p.X, (float)p.Y, (float)p.Z);

    private SampledOutline Mapped(Func<Point, Point> map, double scale) => new(
        Dimension, [.. Places.Select(map)], [.. Normals.Select(n => Math.Pow(scale, Dimension - 1) * n)],
            scale * Spacing);
}
