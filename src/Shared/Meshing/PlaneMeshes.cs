using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>What only a mesh of triangles has: sides with a direction, which join up in loops.</summary>
internal static class PlaneMeshes
{
    extension(Mesh mesh)
    {
        public int From(int side) => mesh.Cells[side / 3][side % 3];

        public int To(int side) => mesh.Cells[side / 3][(side + 1) % 3];

        /// <summary>The sides of the outer boundary, counter-clockwise.</summary>
        public int[] BoundarySides() => mesh.Rims(_ => 0).MaxBy(loop => mesh.PolygonOf(loop.Sides).SignedArea).Sides;

        /// <summary>The nodes at which those sides start.</summary>
        public int[] Boundary() => Array.ConvertAll(mesh.BoundarySides(), mesh.From);

        /// <summary>The whole mesh as a shape.</summary>
        public Polygon Outline() => mesh.PolygonOf(mesh.BoundarySides());

        /// <summary>Each region as a shape, from the background on.</summary>
        public MultiPolygon[] Outlines()
        {
            ILookup<int, Polygon> parts =
                mesh.Rims(region => region).ToLookup(loop => loop.Part, loop => mesh.PolygonOf(loop.Sides));
            return [.. Enumerable.Range(0, parts.Max(part => part.Key) + 1)
                .Select(r => new MultiPolygon([.. parts[r]]))];
        }

        /// <summary>The closed polylines that bound the chosen regions, which lie on their left.</summary>
        public IEnumerable<Point[]> Loops(Func<int, bool> chosen) =>
            mesh.Rims(region => chosen(region) ? 1 : 0).Where(loop => loop.Part == 1)
                .Select(loop => mesh.PolygonOf(loop.Sides).Vertices);

        /// <summary>
        /// The mesh with the sides under each electrode as its contacts, from the node nearest one end to the node
        /// nearest the other. The mesher puts nodes exactly at the ends.
        /// </summary>
        public Mesh With(ArcElectrodes electrodes, Shape domain)
        {
            int[] loop = mesh.BoundarySides();
            int Nearest(Point end) =>
                Enumerable.Range(0, loop.Length).MinBy(i => mesh.Nodes[mesh.From(loop[i])].DistanceTo(end));
            IEnumerable<Contact> Under((Point From, Point To) ends, int k)
            {
                int first = Nearest(ends.From), sides = (Nearest(ends.To) - first + loop.Length) % loop.Length;
                return sides > 0
                    ? Enumerable.Range(first, sides).Select(i => new Contact(loop[i % loop.Length], k))
                    : throw new InputException(
                        $"electrode {k + 1} is narrower than the mesh's boundary edges. Refine the mesh there.");
            }

            return mesh with { Contacts = [.. electrodes.Ends(domain).SelectMany(Under)] };
        }

        /// <summary>
        /// Each straight triangle cut into four at the middles of its sides. Old nodes keep their numbers.
        /// </summary>
        public Mesh Refined()
        {
            int[] twins = mesh.Twins(), middle = new int[twins.Length];
            List<Point> nodes = [.. mesh.Nodes];
            for (int side = 0; side < twins.Length; side++)
            {
                middle[side] = twins[side] >= 0 && twins[side] < side ? middle[twins[side]] : nodes.Count;
                if (middle[side] == nodes.Count)
                    nodes.Add((mesh.Nodes[mesh.From(side)] + mesh.Nodes[mesh.To(side)]) / 2);
            }

            var triangles = new Simplex[4 * mesh.Cells.Length];
            for (int t = 0; t < mesh.Cells.Length; t++)
            {
                (int a, int b, int c, _, int region, int layer) = mesh.Cells[t];
                (int ab, int bc, int ca) = (middle[3 * t], middle[3 * t + 1], middle[3 * t + 2]);
                triangles[4 * t] = new Simplex(a, ab, ca, Simplex.None, region, layer);
                triangles[4 * t + 1] = new Simplex(ab, b, bc, Simplex.None, region, layer);
                triangles[4 * t + 2] = new Simplex(ca, bc, c, Simplex.None, region, layer);
                triangles[4 * t + 3] = new Simplex(ab, bc, ca, Simplex.None, region, layer);
            }

            return new Mesh([.. nodes], triangles);
        }

        /// <summary>The loops round every part of the mesh, in one pass.</summary>
        private List<(int Part, int[] Sides)> Rims(Func<int, int> partOfRegion)
        {
            int[] twins = mesh.Twins(), parts = [.. mesh.Cells.Select(t => partOfRegion(t.Region))];
            bool[] done = new bool[twins.Length];
            bool IsRim(int side) => twins[side] < 0 || parts[twins[side] / 3] != parts[side / 3];

            List<(int, int[])> loops = [];
            for (int start = 0; start < twins.Length; start++)
            {
                if (done[start] || !IsRim(start))
                    continue;
                List<int> loop = [];
                for (int side = start; !done[side];)
                {
                    done[side] = true;
                    loop.Add(side);
                    for (side = Triangulation.Next(side); !IsRim(side);)
                        side = Triangulation.Next(twins[side]);
                }

                loops.Add((parts[start / 3], [.. loop]));
            }

            return loops;
        }

        private Polygon PolygonOf(int[] sides) => new([.. sides.SelectMany(mesh.Trace)]);

        /// <summary>The point of a side at a parameter from 0 to 1, and its derivative.</summary>
        public (Point Place, Point Velocity) Along(int side, double t)
        {
            (Point from, Point to) = (LagrangeElement.Corner(side % 3), LagrangeElement.Corner((side + 1) % 3));
            (Point place, Jacobian jacobian) = mesh.Map(side / 3, from + t * (to - from));
            return (place, jacobian * (to - from));
        }

        /// <summary>The length of a side up to a parameter.</summary>
        public double LengthAlong(int side, double t)
        {
            var rule = Quadrature.Gauss(1, mesh.IsCurved(side / 3) ? 8 : 1);
            return t * rule.Points.Zip(rule.Weights, (p, w) => w * mesh.Along(side, t * p.X).Velocity.Length).Sum();
        }

        /// <summary>Which of the sides comes nearest to a point, and at which parameter.</summary>
        public (int Index, double T) NearestOn(int[] sides, Point point)
        {
            int index = Enumerable.Range(0, sides.Length).MinBy(
                i => Segment.Distance(point, mesh.Nodes[mesh.From(sides[i])], mesh.Nodes[mesh.To(sides[i])]));
            bool Approaches(double t) =>
                mesh.Along(sides[index], t) is var (at, heading) && (point - at).Dot(heading) > 0;
            return (index, Bisection.Boundary(Approaches, 0, 1));
        }

        /// <summary>The start of a side and, if it is curved, points along it that are a degree or so apart.</summary>
        public IEnumerable<Point> Trace(int side)
        {
            (Point start, Point end) = (mesh.Nodes[mesh.From(side)], mesh.Nodes[mesh.To(side)]);
            double sag = mesh.IsCurved(side / 3) ? Segment.Distance(mesh.Along(side, 0.5).Place, start, end) : 0;
            int chords = Math.Clamp((int)double.RadiansToDegrees(8 * sag / start.DistanceTo(end)), 1, 90);
            return [start, .. Enumerable.Range(1, chords - 1).Select(k => mesh.Along(side, (double)k / chords).Place)];
        }
    }
}
