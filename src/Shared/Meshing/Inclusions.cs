using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Pixels that touch, or lie among each other, act on the current as one inclusion.</summary>
internal static class Inclusions
{
    /// <summary>For each pixel, the radius of the inclusion that it is part of.</summary>
    public static double[] Radii(Drawing drawing)
    {
        Box[] boxes = Array.ConvertAll(drawing.Pixels, pixel => pixel.Bounds.Grown(drawing.Tolerance));
        var tree = new BoxTree(boxes);
        double[] radii = new double[boxes.Length];
        HashSet<int> grouped = [];
        foreach (int first in Enumerable.Range(0, boxes.Length).Where(grouped.Add))
        {
            List<int> group = [first];
            for (int i = 0; i < group.Count; i++)
                group.AddRange(tree.Meeting(boxes[group[i]]).Where(grouped.Add));
            Box all = group.Select(q => boxes[q]).Aggregate((a, b) => a.Union(b));
            group.ForEach(q => radii[q] = (all.Width + all.Height) / 4);
        }

        return radii;
    }
}
