using EitCluster.Geometry;

namespace EitCluster.Imaging;

/// <summary>Measures of a set of cells.</summary>
internal static class Masks
{
    public static int Count(this Image<bool> mask) => mask.Values.AsSpan().Count(true);

    public static double Measure(this Image<bool> mask) => mask.Count() * mask.Grid.CellMeasure;

    /// <summary>The cells to measure a detection against; null if the shapes are unknown, or miss every cell.</summary>
    public static Image<bool>? Truth(this ImageGrid grid, IEnumerable<Shape> shapes) =>
        grid.Mask(shapes) is var cells && cells.Count() > 0 ? cells : null;

    /// <summary>Intersection over union; 1 when both are empty.</summary>
    public static double Overlap(this Image<bool> mask, Image<bool> other)
    {
        int both = mask.Grid.Inside.Count(cell => mask[cell] && other[cell]);
        int either = mask.Count() + other.Count() - both;
        return either == 0 ? 1 : (double)both / either;
    }

    public static double Overlap(this Image<bool> mask, IEnumerable<Shape> shapes) =>
        mask.Overlap(mask.Grid.Mask(shapes));

    /// <summary>The cells of each separate piece, largest first. Cells that meet at a corner are joined.</summary>
    public static int[][] Components(this Image<bool> mask)
    {
        bool[] unseen = [.. mask.Values];
        List<int[]> pieces = [];
        for (int first = 0; (first = Array.IndexOf(unseen, true, first)) >= 0;)
        {
            List<int> piece = [first];
            unseen[first] = false;
            for (int next = 0; next < piece.Count; next++)
            {
                foreach (int cell in mask.Grid.Neighbours(piece[next]).Where(cell => unseen[cell]))
                {
                    unseen[cell] = false;
                    piece.Add(cell);
                }
            }

            pieces.Add([.. piece]);
        }

        return [.. pieces.OrderByDescending(piece => piece.Length)];
    }
}
