using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using static EitCluster.Meshing.Predicates;

namespace EitCluster.Meshing;

/// <summary>
/// A constrained Delaunay triangulation under construction. Side 3t + k of triangle t runs from its corner k to the
/// next. A wall is a side that follows an outline; nothing crosses or removes it.
/// </summary>
/// <remarks>
/// The hot methods are optimised at once: a mesh is built once per process, sooner than tiered compilation would act.
/// </remarks>
internal sealed class Triangulation
{
    /// <summary>The first nodes are the corners of a triangle that holds everything.</summary>
    public const int Scaffold = 3;

    private readonly List<int> cavity = [];
    private readonly List<RimSide> rim = [];
    private readonly Stack<int> pending = new();
    private Point[] points = [new(-8, -4), new(8, -4), new(0, 8)];
    private int[] exits = [0, 1, 2];
    private Side[] sides = [new(0, -1, 0), new(1, -1, 0), new(2, -1, 0)];
    private int[] labels = [0];

    public Triangulation(int expectedNodes) => Reserve(expectedNodes + Scaffold);

    public int NodeCount { get; private set; } = Scaffold;

    public int TriangleCount => 2 * NodeCount - 5;

    /// <summary>The triangles that <see cref="Dig"/> condemned; after <see cref="Fill"/>, those that it made.</summary>
    public List<int> Cavity => cavity;

    /// <summary>The sides round the cavity, counter-clockwise.</summary>
    public List<RimSide> Rim => rim;

    public ref Point this[int node] => ref points[node];

    public static int Next(int side) => side % 3 == 2 ? side - 2 : side + 1;

    public static int Previous(int side) => side % 3 == 0 ? side + 2 : side - 1;

    public int From(int side) => sides[side].From;

    public int To(int side) => sides[Next(side)].From;

    public Point Start(int side) => points[sides[side].From];

    /// <summary>The same edge in the neighbouring triangle; −1 on the scaffold.</summary>
    public int Twin(int side) => sides[side].Twin;

    /// <summary>What crossing the side does to a <see cref="Label"/>, by exclusive or; 0 unless it is a wall.</summary>
    public int Wall(int side) => sides[side].Wall;

    /// <summary>A mark that new triangles inherit from those that they replace; 0 outside the domain.</summary>
    public ref int Label(int triangle) => ref labels[triangle];

    /// <summary>Some side that starts at the node.</summary>
    public int Exit(int node) => exits[node];

    /// <summary>The next side counter-clockwise that starts where this one does.</summary>
    public int Around(int side) => sides[Previous(side)].Twin;

    public void ToggleWall(int side, int mark) => sides[Twin(side)].Wall = sides[side].Wall ^= mark;

    /// <summary>Walks from a triangle to the one that holds the point; −1 if a wall is in the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Locate(Point point, int triangle)
    {
        // Trying the sides in a changing order keeps the walk from circling.
        for (uint dice = 1; ; dice = dice * 1664525 + 1013904223)
        {
            int side = 3 * triangle + (int)((dice >> 16) % 3), tried = 0;
            for (; tried < 3 && Turn(Start(side), Start(Next(side)), point) >= 0; tried++)
                side = Next(side);
            if (tried == 3)
                return triangle;
            if (Wall(side) != 0)
                return -1;
            triangle = Twin(side) / 3;
        }
    }

    /// <summary>
    /// Finds the triangles that a point in <paramref name="triangle"/> would replace (Bowyer and Watson), and changes
    /// nothing. The cavity grows only while the point sees its whole rim, so rounding cannot fold the mesh.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dig(Point point, int triangle)
    {
        cavity.Clear();
        rim.Clear();
        cavity.Add(triangle);
        for (int k = 2; k >= 0; k--)
            pending.Push(3 * triangle + k);
        while (pending.TryPop(out int side))
        {
            (int from, int twin, int wall) = sides[side];
            if (twin >= 0 && wall == 0)
            {
                (Point a, Point b, Point apex) = (points[from], Start(twin), Start(Previous(twin)));
                if ((InCircle(b, a, apex, point) && Turn(point, a, apex) > 0 && Turn(point, apex, b) > 0)
                    || Turn(a, b, point) == 0)
                {
                    cavity.Add(twin / 3);
                    pending.Push(Previous(twin));
                    pending.Push(Next(twin));
                    continue;
                }
            }

            rim.Add(new RimSide(from, To(side), twin, wall));
        }
    }

    /// <summary>Replaces the cavity that was dug for the point by a fan of triangles round it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Point point, int node)
    {
        if (NodeCount == points.Length)
            Reserve(2 * NodeCount);
        int label = labels[cavity[0]];
        cavity.Add(TriangleCount);
        cavity.Add(TriangleCount + 1);
        NodeCount++;
        points[node] = point;
        for (int i = 0, before = cavity[^1]; i < rim.Count; before = cavity[i++])
        {
            int t = cavity[i];
            labels[t] = label;
            Join(3 * t, new Side(rim[i].From, rim[i].Twin, rim[i].Wall));
            sides[3 * t + 1] = new Side(rim[i].To, 3 * cavity[i + 1 == rim.Count ? 0 : i + 1] + 2, 0);
            sides[3 * t + 2] = new Side(node, 3 * before + 1, 0);
        }

        exits[node] = 3 * cavity[0] + 2;
    }

    /// <summary>Swaps the side for the other diagonal of its two triangles, unless they are not convex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFlip(int side)
    {
        int twin = Twin(side);
        (Side bc, Side ca) = (sides[Next(side)], sides[Previous(side)]);
        (Side ad, Side db) = (sides[Next(twin)], sides[Previous(twin)]);
        (Point c, Point d) = (points[ca.From], points[db.From]);
        if (Turn(c, points[ad.From], d) <= 0 || Turn(d, points[bc.From], c) <= 0)
            return false;
        (sides[side], sides[twin]) = (new Side(db.From, twin, 0), new Side(ca.From, side, 0));
        Join(Next(side), ca);
        Join(Previous(side), ad);
        Join(Next(twin), db);
        Join(Previous(twin), bc);
        return true;
    }

    /// <summary>Flips sides until all but the walls are Delaunay (Lawson).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RestoreDelaunay()
    {
        for (int first = 0; first < 3 * TriangleCount; first++)
        {
            if (Twin(first) >= 0)
                pending.Push(first);
            while (pending.TryPop(out int side))
            {
                int twin = Twin(side);
                if (twin < 0 || Wall(side) != 0
                    || !InCircle(Start(side), Start(twin), Start(Previous(side)), Start(Previous(twin)))
                    || !TryFlip(side))
                {
                    continue;
                }

                pending.Push(Next(side));
                pending.Push(Previous(side));
                pending.Push(Next(twin));
                pending.Push(Previous(twin));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(int index, Side side)
    {
        sides[index] = side;
        exits[side.From] = index;
        if (side.Twin >= 0)
            sides[side.Twin].Twin = index;
    }

    private void Reserve(int nodes)
    {
        Array.Resize(ref points, nodes);
        Array.Resize(ref exits, nodes);
        Array.Resize(ref labels, 2 * nodes);
        Array.Resize(ref sides, 6 * nodes);
    }

    internal readonly record struct RimSide(int From, int To, int Twin, int Wall);

    private record struct Side(int From, int Twin, int Wall);
}
