using EitCluster.Geometry;

namespace EitCluster.Imaging;

/// <summary>
/// Size × Size cells over the domain's bounding square. Cell <c>row·Size + column</c> has row 0 on top and column 0 on
/// the left, and belongs to the domain when its centre does.
/// </summary>
internal sealed class ImageGrid
{
    public ImageGrid(Shape domain, int size)
    {
        (Domain, Size, Square) = (domain, size, domain.Bounds.Cube);
        Inside = [.. Enumerable.Range(0, size * size).Where(cell => domain.Contains(Center(cell)))];
    }

    public Shape Domain { get; }

    public int Size { get; }

    public Box Square { get; }

    /// <summary>The cells of the domain, ascending.</summary>
    public int[] Inside { get; }

    public double CellSide => Square.Width / Size;

    public double CellArea => CellSide * CellSide;

    public Point Center(int cell) =>
        new(Square.Min.X + (cell % Size + 0.5) * CellSide, Square.Max.Y - (cell / Size + 0.5) * CellSide);

    /// <summary>An image of <paramref name="value"/> at each cell of the domain.</summary>
    public Image<T> Paint<T>(Func<int, T> value, T outside)
    {
        var values = new T[Size * Size];
        Array.Fill(values, outside);
        foreach (int cell in Inside)
            values[cell] = value(cell);
        return new Image<T>(this, values);
    }

    /// <summary>NaN outside the domain.</summary>
    public Image<double> Indicator(Func<int, double> value) => Paint(value, double.NaN);

    /// <summary>False outside the domain.</summary>
    public Image<bool> Mask(Func<int, bool> holds) => Paint(holds, false);

    /// <summary>The cells whose centres lie in one of the shapes.</summary>
    public Image<bool> Mask(IEnumerable<Shape> shapes)
    {
        (Shape Shape, Box Bounds)[] boxed = [.. shapes.Select(shape => (shape, shape.Bounds))];
        return Mask(cell => Covers(Center(cell)));

        bool Covers(Point point) => boxed.Any(b => b.Bounds.Contains(point) && b.Shape.Contains(point));
    }

    /// <summary>The up to eight cells that share an edge or a corner with this one.</summary>
    public IEnumerable<int> Neighbours(int cell)
    {
        (int row, int column) = Math.DivRem(cell, Size);
        for (int i = Math.Max(row - 1, 0); i <= Math.Min(row + 1, Size - 1); i++)
        {
            for (int j = Math.Max(column - 1, 0); j <= Math.Min(column + 1, Size - 1); j++)
            {
                if (i != row || j != column)
                    yield return i * Size + j;
            }
        }
    }
}
