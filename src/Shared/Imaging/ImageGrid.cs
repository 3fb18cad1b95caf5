using EitCluster.Geometry;

namespace EitCluster.Imaging;

/// <summary>
/// Size cells along each side of the domain's bounding square or cube. Cell <c>(level·Size + row)·Size + column</c> has
/// level 0 at the bottom, row 0 at the largest y and column 0 at the least x, and belongs to the domain when its centre
/// does.
/// </summary>
internal sealed class ImageGrid
{
    private const int Batch = 1024;

    /// <param name="cube">What the cells cover, if not the domain's own bounding cube.</param>
    public ImageGrid(Shape domain, int size, Box? cube = null)
    {
        if (domain.Dimension == 3 && size > Limits.SolidGrid)
            throw new InputException($"--grid must be at most {Limits.SolidGrid} for a solid body, got {size}.");

        (Domain, Size, Cube, Dimension) = (domain, size, cube ?? domain.Bounds.Cube, domain.Dimension);
        Count = size * size * (Dimension == 3 ? size : 1);
        Box bounds = domain.Bounds;
        int[] Within(int row) => [.. Enumerable.Range(row * size, size)
            .Where(cell => bounds.Contains(Center(cell)) && domain.Contains(Center(cell)))];
        Inside =
            [.. Dedicated.Map<int, int[]>([.. Enumerable.Range(0, Count / size)], () => Within).SelectMany(row => row)];
    }

    public Shape Domain { get; }

    public int Dimension { get; }

    public int Size { get; }

    /// <summary>All the cells, inside the domain or not.</summary>
    public int Count { get; }

    public Box Cube { get; }

    /// <summary>The cells of the domain, ascending.</summary>
    public int[] Inside { get; }

    public double CellSide => Cube.Width / Size;

    /// <summary>A cell's area or volume.</summary>
    public double CellMeasure => CellSide * CellSide * (Dimension == 3 ? CellSide : 1);

    /// <summary>That of the images as arrays.</summary>
    public int[] Shape => [.. Enumerable.Repeat(Size, Dimension)];

    public Point Center(int cell) => new(
        Cube.Min.X + (cell % Size + 0.5) * CellSide,
        Cube.Max.Y - (cell / Size % Size + 0.5) * CellSide,
        Dimension == 3 ? Cube.Min.Z + (cell / (Size * Size) + 0.5) * CellSide : 0);

    /// <summary>The cell that holds a point, or the nearest.</summary>
    public int CellAt(Point point)
    {
        int Steps(double length) => Math.Clamp((int)(length / CellSide), 0, Size - 1);
        int level = Dimension == 3 ? Steps(point.Z - Cube.Min.Z) : 0;
        return (level * Size + Steps(Cube.Max.Y - point.Y)) * Size + Steps(point.X - Cube.Min.X);
    }

    /// <summary>An image of <paramref name="value"/> at each cell of the domain.</summary>
    public Image<T> Paint<T>(Func<int, T> value, T outside)
    {
        var values = new T[Count];
        Array.Fill(values, outside);
        foreach (int cell in Inside)
            values[cell] = value(cell);
        return new Image<T>(this, values);
    }

    /// <summary>The same from the cells' centres, on all cores.</summary>
    public Image<T> Sample<T>(Func<Point, T> value, T outside)
    {
        Image<T> image = Paint(_ => outside, outside);
        Dedicated.For((Inside.Length + Batch - 1) / Batch, () => batch =>
        {
            foreach (int cell in Inside.AsSpan((batch * Batch)..Math.Min(Inside.Length, (batch + 1) * Batch)))
                image.Values[cell] = value(Center(cell));
        });
        return image;
    }

    /// <summary>NaN outside the domain.</summary>
    public Image<double> Indicator(Func<int, double> value) => Paint(value, double.NaN);

    /// <summary>False outside the domain.</summary>
    public Image<bool> Mask(Func<int, bool> holds) => Paint(holds, false);

    /// <summary>The cells whose centres lie in one of the shapes.</summary>
    public Image<bool> Mask(IEnumerable<Shape> shapes)
    {
        (Shape Shape, Box Bounds)[] boxed = [.. shapes.Select(shape => (shape, shape.Bounds))];
        return Sample(point => boxed.Any(b => b.Bounds.Contains(point) && b.Shape.Contains(point)), false);
    }

    /// <summary>The up to 8 or 26 cells that touch this one, if only at a corner.</summary>
    public IEnumerable<int> Neighbours(int cell)
    {
        static IEnumerable<int> Beside(int index, int count) =>
            Enumerable.Range(index - 1, 3).Where(other => (uint)other < count);
        return from level in Beside(cell / (Size * Size), Count / (Size * Size))
               from row in Beside(cell / Size % Size, Size)
               from column in Beside(cell % Size, Size)
               let other = (level * Size + row) * Size + column
               where other != cell
               select other;
    }
}
