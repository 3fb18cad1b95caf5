using System.Runtime.InteropServices;
using System.Text;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Meshing;
using EitCluster.Simplices;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Results;

/// <summary>Images and meshes for ParaView, in VTK's XML formats with the arrays appended raw.</summary>
internal static class VtkFiles
{
    public const string Images = "images.vti", Mesh = "mesh.vtu";

    // VTK's numbers for a triangle and a tetrahedron, straight and quadratic, and the order of their edges.
    private const byte Triangle = 5, Tetrahedron = 10, QuadraticTriangle = 22, QuadraticTetrahedron = 24;
    private static readonly (int I, int J)[] Edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)];

    /// <summary>Values at the cells' centres. VTK's rows run upwards in y.</summary>
    public static void WriteImages(string folder, ImageGrid grid, IEnumerable<(string Name, Array Values)> images)
    {
        (int n, Point origin, double side) = (grid.Size, grid.Center((grid.Size - 1) * grid.Size), grid.CellSide);
        Column Upwards((string Name, Array Values) image) => new(image.Name, image.Values, Order: stream =>
        {
            int length = Buffer.ByteLength(image.Values) / (grid.Count / n);
            for (int row = 0; row < grid.Count / n; row++)
                stream.Write(Bytes(image.Values, (row / n * n + n - 1 - row % n) * length, length));
        });

        string extent = $"0 {n - 1} 0 {n - 1} 0 {grid.Count / (n * n) - 1}";
        Write(
            Path.Combine(folder, Images),
            "ImageData",
            $"WholeExtent='{extent}' Origin='{origin.X} {origin.Y} {origin.Z}' Spacing='{side} {side} {side}'",
            $"Extent='{extent}'",
            ("PointData", [.. images.Select(Upwards)]));
    }

    /// <summary>A curved mesh gets a node in the middle of each edge, which is enough for the eye.</summary>
    public static void WriteMesh(string folder, Mesh mesh)
    {
        (List<Point> points, List<int> nodes, Dictionary<Edge, int> middles) = ([.. mesh.Nodes], [], []);
        int edges = mesh.Curving is null ? 0 : Edge.Pairs(mesh.Corners).Count, each = mesh.Corners + edges;
        foreach ((int t, Simplex cell) in mesh.Cells.Index())
        {
            for (int k = 0; k < cell.Corners; k++)
                nodes.Add(cell[k]);
            foreach ((int i, int j) in Edges.AsSpan(0, edges))
            {
                if (middles.TryAdd(Edge.Of(cell[i], cell[j]), points.Count))
                    points.Add(mesh.At(t, (LagrangeElement.Corner(i) + LagrangeElement.Corner(j)) / 2));
                nodes.Add(middles[Edge.Of(cell[i], cell[j])]);
            }
        }

        byte type = each switch { 3 => Triangle, 4 => Tetrahedron, 6 => QuadraticTriangle, _ => QuadraticTetrahedron };
        Column PerCell<T>(string name, Func<Simplex, int, T> value) => new(name, mesh.Cells.Select(value).ToArray());
        double[] coordinates = MemoryMarshal.Cast<Point, double>(CollectionsMarshal.AsSpan(points)).ToArray();
        Write(
            Path.Combine(folder, Mesh),
            "UnstructuredGrid",
            "",
            $"NumberOfPoints='{points.Count}' NumberOfCells='{mesh.Cells.Length}'",
            ("CellData", [PerCell("region", (cell, _) => cell.Region), PerCell("background", (cell, _) => cell.Layer)]),
            ("Points", [new Column("points", coordinates, Components: 3)]),
            ("Cells", [new("connectivity", nodes.ToArray()), PerCell("offsets", (_, t) => each * (t + 1)),
                PerCell("types", (_, _) => type)]));
    }

    private static void Write(
        string path, string type, string whole, string piece, params (string Tag, Column[] Columns)[] groups)
    {
        string order = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        var header = new StringBuilder($"""
            <?xml version='1.0'?>
            <VTKFile type='{type}' version='1.0' byte_order='{order}' header_type='UInt64'>
            <{type} {whole}><Piece {piece}>

            """);
        long offset = 0;
        foreach ((string tag, Column[] columns) in groups)
        {
            header.Append(tag.EndsWith("Data", StringComparison.Ordinal) ? $"<{tag} Scalars='{columns[0].Name}'>\n"
                : $"<{tag}>\n");
            foreach (Column column in columns)
            {
                string element = column.Values switch { double[] => "Float64", int[] => "Int32", _ => "UInt8" };
                header.Append($"<DataArray type='{element}' Name='{column.Name}' ");
                header.Append($"NumberOfComponents='{column.Components}' format='appended' offset='{offset}'/>\n");
                offset += sizeof(long) + Buffer.ByteLength(column.Values);
            }

            header.Append($"</{tag}>\n");
        }

        AtomicFile.Write(path, stream =>
        {
            header.Append($"</Piece></{type}>\n<AppendedData encoding='raw'>\n_").Replace('\'', '"');
            stream.Write(Encoding.ASCII.GetBytes(header.ToString()));
            foreach (Column column in groups.SelectMany(group => group.Columns))
            {
                int length = Buffer.ByteLength(column.Values);
                stream.Write(BitConverter.GetBytes((long)length));
                (column.Order ?? (target => target.Write(Bytes(column.Values, 0, length))))(stream);
            }

            stream.Write("\n</AppendedData>\n</VTKFile>\n"u8);
        });
    }

    private static ReadOnlySpan<byte> Bytes(Array values, int start, int length) =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(values), Buffer.ByteLength(values))
            .Slice(start, length);

    /// <param name="Order">Writes the values, if not in their own order.</param>
    private sealed record Column(string Name, Array Values, int Components = 1, Action<Stream>? Order = null);
}
