namespace EitCluster.Geometry;

/// <summary>A fixed hierarchy of boxes that finds the items near a point or a box in logarithmic time.</summary>
internal sealed class BoxTree
{
    private const int LeafSize = 4;

    private readonly Box[] boxes;
    private readonly int[] order;

    // Node k spans a range of `order`; its halves are the nodes 2k and 2k + 1.
    private readonly Box[] nodes;

    public BoxTree(Box[] boxes)
    {
        this.boxes = boxes;
        order = [.. Enumerable.Range(0, boxes.Length)];
        nodes = new Box[boxes.Length + 2];
        if (boxes.Length > 0)
            Build(1, 0, boxes.Length, new double[boxes.Length]);
    }

    /// <summary>The items whose boxes meet <paramref name="box"/>.</summary>
    public List<int> Meeting(Box box)
    {
        List<int> found = [];
        Collect(1, 0, order.Length, box, found);
        return found;
    }

    /// <summary>
    /// The item of least <paramref name="distance"/>, which must be no less than the point's distance from the item's
    /// box; −1 if none is nearer than <paramref name="limit"/>.
    /// </summary>
    public (int Item, double Distance) Nearest(
        Point point, Func<int, double> distance, double limit = double.PositiveInfinity)
    {
        (int, double) best = (-1, limit);
        Search(1, 0, order.Length, point, distance, ref best);
        return best;
    }

    private void Build(int node, int start, int end, double[] keys)
    {
        Box all = boxes[order[start]];
        for (int i = start + 1; i < end; i++)
            all = all.Union(boxes[order[i]]);
        nodes[node] = all;
        if (end - start <= LeafSize)
            return;
        for (int i = start; i < end; i++)
            keys[i] = boxes[order[i]].Center[all.LongestAxis];
        Array.Sort(keys, order, start, end - start);
        Build(2 * node, start, (start + end) / 2, keys);
        Build(2 * node + 1, (start + end) / 2, end, keys);
    }

    private void Collect(int node, int start, int end, Box box, List<int> found)
    {
        if (!nodes[node].Meets(box))
            return;
        if (end - start > LeafSize)
        {
            Collect(2 * node, start, (start + end) / 2, box, found);
            Collect(2 * node + 1, (start + end) / 2, end, box, found);
            return;
        }

        for (int i = start; i < end; i++)
        {
            if (boxes[order[i]].Meets(box))
                found.Add(order[i]);
        }
    }

    private void Search(
        int node, int start, int end, Point point, Func<int, double> distance, ref (int Item, double Distance) best)
    {
        if (nodes[node].DistanceSquaredTo(point) >= best.Distance * best.Distance)
            return;
        if (end - start <= LeafSize)
        {
            for (int i = start; i < end; i++)
            {
                if (distance(order[i]) is var d && d < best.Distance)
                    best = (order[i], d);
            }

            return;
        }

        int middle = (start + end) / 2;
        bool leftFirst = nodes[2 * node].DistanceSquaredTo(point) <= nodes[2 * node + 1].DistanceSquaredTo(point);
        if (leftFirst)
            Search(2 * node, start, middle, point, distance, ref best);
        Search(2 * node + 1, middle, end, point, distance, ref best);
        if (!leftFirst)
            Search(2 * node, start, middle, point, distance, ref best);
    }
}
