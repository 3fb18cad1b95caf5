using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.FiniteElements;

/// <summary>
/// The continuous functions that are polynomials of one order in each cell's reference coordinates. The unknowns are
/// their values at the elements' nodes, of which the mesh's own nodes come first.
/// </summary>
internal sealed class Basis
{
    private readonly int[] unknowns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Basis(Mesh mesh, int order)
    {
        (Mesh, Element, Count) = (mesh, LagrangeElement.Of(mesh.Dimension, order), mesh.Nodes.Length);
        unknowns = new int[checked(mesh.Cells.Length * Element.Count)];

        // A node on an edge or a face has the same steps towards the same corners in every cell that holds it.
        Dictionary<(int, int, int), int> shared = [];
        Span<int> key = stackalloc int[4];
        for (int t = 0, next = 0; t < mesh.Cells.Length; t++)
        {
            foreach (int[] steps in Element.Lattice)
            {
                int corners = 0;
                key.Clear();
                for (int corner = 0; corner < steps.Length; corner++)
                {
                    if (steps[corner] > 0)
                        key[corners++] = mesh.Cells[t][corner] * (order + 1) + steps[corner];
                }

                key[..corners].Sort();
                unknowns[next++] = corners == 1 ? key[0] / (order + 1)
                    : corners == steps.Length || shared.TryAdd((key[0], key[1], key[2]), Count) ? Count++
                    : shared[(key[0], key[1], key[2])];
            }
        }
    }

    public Mesh Mesh { get; }

    public LagrangeElement Element { get; }

    public int Order => Element.Order;

    public int Dimension => Element.Dimension;

    /// <summary>The number of unknowns.</summary>
    public int Count { get; }

    /// <summary>About what <see cref="Count"/> would be, without numbering anything.</summary>
    public static double EstimateCount(Mesh mesh, int order) =>
        mesh.Nodes.Length + mesh.Cells.Length * (Math.Pow(order, mesh.Dimension) - 1) / (mesh.Dimension == 2 ? 2 : 5.6);

    public ReadOnlySpan<int> UnknownsOf(int cell) => unknowns.AsSpan(cell * Element.Count, Element.Count);

    /// <summary>The functions in the columns of <paramref name="nodal"/>, at one point.</summary>
    public void Values(Matrix nodal, int cell, Point xi, Span<double> values)
    {
        Span<double> shapes = stackalloc double[Element.Count];
        Element.Evaluate(xi, shapes);
        values.Clear();
        for (int i = 0; i < shapes.Length; i++)
            Vectors.AddScaled(shapes[i], nodal.Row(UnknownsOf(cell)[i]), values);
    }

    /// <summary>Their derivatives along each axis in turn.</summary>
    public void Gradients(Matrix nodal, int cell, Point xi, Span<double> gradients)
    {
        Span<double> shapes = stackalloc double[Element.Count];
        Span<Point> slopes = stackalloc Point[Element.Count];
        Element.Evaluate(xi, shapes, slopes);
        Jacobian dual = Mesh.Map(cell, xi).Jacobian.Dual;
        gradients.Clear();
        for (int i = 0; i < slopes.Length; i++)
        {
            Point gradient = dual * slopes[i];
            Span<double> row = nodal.Row(UnknownsOf(cell)[i]);
            for (int axis = 0; axis < Dimension; axis++)
                Vectors.AddScaled(gradient[axis], row, gradients.Slice(axis * row.Length, row.Length));
        }
    }
}
