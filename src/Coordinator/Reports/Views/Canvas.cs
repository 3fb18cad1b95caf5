using System.Runtime.CompilerServices;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>Surfaces drawn pixel by pixel, the nearer hiding the further.</summary>
internal sealed class Canvas
{
    private readonly Camera camera;
    private readonly int width, height;
    private readonly float[] depths;
    private readonly byte[] shades, owners;
    private readonly List<ColourMap> materials = [];

    public Canvas(Camera camera, int width)
    {
        (this.camera, this.width, height) = (camera, width, (int)Math.Round(width * camera.Aspect));
        (depths, shades, owners) = (new float[width * height], new byte[width * height], new byte[width * height]);
        Array.Fill(depths, float.NegativeInfinity);
    }

    /// <summary>An image for each material, which is transparent where it does not show.</summary>
    public IEnumerable<Raster> Rasters => materials.Select((material, k) =>
    {
        byte[] own = new byte[shades.Length];
        for (int i = 0; i < own.Length; i++)
            own[i] = owners[i] == k ? shades[i] : (byte)0;
        return new Raster(width, height, own, material);
    });

    /// <param name="material">From the colour in shadow to that in full light.</param>
    /// <param name="inside">Draws the far side from within, as if the near side were glass.</param>
    public Canvas Draw(Surface surface, ColourMap material, bool inside = false)
    {
        if (surface.Triangles.Length == 0)
            return this;
        if (!materials.Contains(material))
            materials.Add(material);

        (Point[] pixels, byte owner) = ([.. surface.Places.Select(Pixel)], (byte)materials.IndexOf(material));
        double[] lights = [.. surface.Normals.Select(normal => camera.Bearing.Light(inside ? -normal : normal))];
        foreach ((int a, int b, int c) in surface.Triangles)
        {
            if ((pixels[b] - pixels[a]).Cross(pixels[c] - pixels[a]) > 0 == inside)
                Fill(pixels[a], pixels[b], pixels[c], new Point(lights[a], lights[b], lights[c]), owner);
        }

        return this;
    }

    /// <summary>Darkens the surfaces along a line that lies on them.</summary>
    public void Scribe(Point from, Point to)
    {
        const double Lift = 4;
        (Point start, Point along) = (Pixel(from), Pixel(to) - Pixel(from));
        int steps = 1 + (int)Math.Min(Math.Max(Math.Abs(along.X), Math.Abs(along.Y)), 4 * width);
        for (int step = 0; step <= steps; step++)
        {
            (double x, double y, double z) = start + along * step / steps;
            int at = (int)y * width + (int)x;
            if (x >= 0 && x < width && y >= 0 && y < height && shades[at] > 0 && z + Lift > depths[at])
                shades[at] = 1;
        }
    }

    /// <summary>The loops round all that was drawn, in the units of <see cref="Camera.Project"/>.</summary>
    public IEnumerable<IEnumerable<Point>> Silhouette()
    {
        var grid = new ImageGrid(new Rectangle(new Point(0, -1), new Point(1, 0)), width);
        return Contour.Of(grid.Mask(cell => cell < shades.Length && shades[cell] > 0))
            .Select(loop => Contour.Smoothed(loop).Select(point => new Point(point.X, -point.Y)));
    }

    private Point Pixel(Point place) => width * camera.Project(place);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Point a, Point b, Point c, Point lights, byte owner)
    {
        (Box box, double area) = (Box.Of(a, b, c), (b - a).Cross(c - a));
        for (int y = Math.Max(0, (int)(box.Min.Y + 0.5)); y < height && y + 0.5 <= box.Max.Y; y++)
        {
            for (int x = Math.Max(0, (int)(box.Min.X + 0.5)); x < width && x + 0.5 <= box.Max.X; x++)
            {
                var p = new Point(x + 0.5, y + 0.5);
                Point shares = new Point((b - p).Cross(c - p), (c - p).Cross(a - p), (a - p).Cross(b - p)) / area;
                (int at, float depth) = (y * width + x, (float)shares.Dot(new Point(a.Z, b.Z, c.Z)));
                if (!(shares.X >= -1e-9 && shares.Y >= -1e-9 && shares.Z >= -1e-9 && depth > depths[at]))
                    continue;

                // Sixty-four shades look smooth, and compress far better than 255.
                (depths[at], owners[at]) = (depth, owner);
                shades[at] = (byte)(ColourMap.Index(shares.Dot(lights)) | 3);
            }
        }
    }
}
