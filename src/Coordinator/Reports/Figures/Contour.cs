using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>The outline of a mask, through the midpoints of the cell edges that bound it.</summary>
internal static class Contour
{
    /// <summary>Closed loops in the domain's coordinates, with the mask on their left.</summary>
    /// <param name="crossing">A better place than the midpoint, between a centre inside and one outside.</param>
    public static List<List<Point>> Of(Image<bool> mask, Func<Point, Point, Point>? crossing = null)
    {
        ImageGrid grid = mask.Grid;
        int size = grid.Size;

        // The sides of a cell in counter-clockwise order: right, top, left, bottom. The rows of an image run downwards.
        int[] rowStep = [0, -1, 0, 1], columnStep = [1, 0, -1, 0];
        int Across(int cell, int side)
        {
            (int row, int column) = (cell / size + rowStep[side % 4], cell % size + columnStep[side % 4]);
            return (uint)row < size && (uint)column < size ? row * size + column : -1;
        }

        bool Holds(int cell) => cell >= 0 && mask[cell];

        List<List<Point>> loops = [];
        byte[] walked = new byte[size * size];
        foreach (int first in grid.Inside.Where(Holds))
        {
            for (int firstSide = 0; firstSide < 4; firstSide++)
            {
                List<Point> loop = [];
                for ((int cell, int side) = (first, firstSide);
                    !Holds(Across(cell, side)) && (walked[cell] & 1 << side) == 0;)
                {
                    walked[cell] |= (byte)(1 << side);
                    (Point center, Point step) = (grid.Center(cell), new Point(columnStep[side], -rowStep[side]));
                    loop.Add(
                        crossing?.Invoke(center, center + grid.CellSide * step) ?? center + grid.CellSide / 2 * step);
                    int ahead = Across(cell, side + 1), diagonal = ahead < 0 ? -1 : Across(ahead, side);
                    (cell, side) = Holds(diagonal) ? (diagonal, (side + 3) % 4)
                        : Holds(ahead) ? (ahead, side)
                        : (cell, (side + 1) % 4);
                }

                if (loop.Count > 0)
                    loops.Add(loop);
            }
        }

        return loops;
    }

    /// <summary>Evens out the steps of the grid. No point moves by more than two thirds of a cell.</summary>
    public static IEnumerable<Point> Smoothed(List<Point> loop)
    {
        Point At(int i) => loop[(i + loop.Count) % loop.Count];
        return loop.Count < 12
            ? loop
            : loop.Select((point, i) => (At(i - 2) + 2 * At(i - 1) + 3 * point + 2 * At(i + 1) + At(i + 2)) / 9);
    }
}
