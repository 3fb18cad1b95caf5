using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Simplices;

/// <summary>An element's basis at some points, with a column for each function.</summary>
/// <param name="Values">A row for each point.</param>
/// <param name="Gradients">Row d·q + a is the derivative by ξₐ at point q, in d dimensions.</param>
internal sealed record Tabulation(Matrix Values, Matrix Gradients)
{
    public static Tabulation Of(LagrangeElement element, Point[] points)
    {
        int d = element.Dimension;
        var table = new Tabulation(new(points.Length, element.Count), new(d * points.Length, element.Count));
        var gradients = new Point[element.Count];
        for (int q = 0; q < points.Length; q++)
        {
            element.Evaluate(points[q], table.Values.Row(q), gradients);
            for (int axis = 0; axis < d; axis++)
            {
                for (int i = 0; i < gradients.Length; i++)
                    table.Gradients[d * q + axis, i] = gradients[i][axis];
            }
        }

        return table;
    }
}
