using EitCluster.Geometry;

namespace EitCluster.Forward;

/// <summary>A cell that stands for a compact group of cells with the given area.</summary>
internal sealed record Landmark(Point Place, double Area)
{
    /// <summary>At most that many landmarks of about equal area; every cell, if they are that few.</summary>
    public static Landmark[] Spread(Point[] centroids, double[] areas, int count)
    {
        Landmark[] cells = [.. centroids.Zip(areas, (place, area) => new Landmark(place, area))];
        return [.. Halve(cells, count)];
    }

    private static IEnumerable<Landmark> Halve(Landmark[] cells, int count)
    {
        if (cells.Length <= count)
            return cells;
        double area = cells.Sum(cell => cell.Area);
        if (count == 1)
        {
            Point centre = cells.Aggregate(default(Point), (sum, cell) => sum + cell.Area / area * cell.Place);
            return [cells.MinBy(cell => cell.Place.DistanceTo(centre))! with { Area = area }];
        }

        var box = Box.Of(Array.ConvertAll(cells, cell => cell.Place));
        Landmark[] sorted = [.. cells.OrderBy(cell => cell.Place[box.LongestAxis])];
        (int half, int cut) = (count / 2, 0);
        for (double left = area * half / count; left > 0 && cut < sorted.Length - 1; cut++)
            left -= sorted[cut].Area;
        return Halve(sorted[..cut], half).Concat(Halve(sorted[cut..], count - half));
    }
}
