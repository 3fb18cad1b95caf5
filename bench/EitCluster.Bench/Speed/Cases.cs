using System.CommandLine;
using System.IO.Compression;
using EitCluster.Geometry;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>The studies that the speed benchmarks run. The examples are read from the current folder.</summary>
internal static class Cases
{
    public static Option<string[]> Only { get; } =
        new("--only") { HelpName = "ROW", Description = "Just the rows of this name. May be repeated." };

    public static bool Wants(this ParseResult parsed, string name) =>
        parsed.GetValue(Only) is not [_, ..] names || names.Contains(name);

    public static Study Example(string name) => StudyReader.Read(Path.Combine("examples", name + ".toml"), _ => { });

    /// <summary>
    /// With linear elements on this many nodes. The default is the mesh of the baseline in the plane.
    /// </summary>
    public static Study Linear(this Study study, int nodes = 33_000) =>
        study with { MeshNodes = nodes, MeshTolerance = null, MeshOrder = null };

    /// <summary>Three-balls on a Gmsh file, perhaps gzipped, whose regions 2 to 4 are the balls.</summary>
    public static Study ThreeBallsOn(FileInfo mesh)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("eit-bench-");
        try
        {
            using (Stream file = mesh.OpenRead(), copy = File.Create(Path.Combine(scratch.FullName, "balls.msh")))
                (mesh.Extension == ".gz" ? new GZipStream(file, CompressionMode.Decompress) : file).CopyTo(copy);
            IEnumerable<string> pixels = Example("three-balls").Pixels.Select((pixel, q) =>
                $"[[pixel]]\nregion = {q + 2}\nconductivity = {StudyWriter.Inline(pixel.Law)}");
            string study = Path.Combine(scratch.FullName, "balls.toml");
            File.WriteAllLines(study, ["[domain]", "mesh = 'balls.msh'", .. pixels]);
            return StudyReader.Read(study);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>A log-normal field of 50 terms in one-disk's pixel, with linear elements.</summary>
    public static Study Field()
    {
        Study disk = Example("one-disk").Linear();
        var law = new LogNormalFieldLaw(Math.Log(10), 0.3, new Covariance(CovarianceKind.Matern32, 0.1, Terms: 50));
        return disk with { Pixels = [disk.Pixels[0] with { Law = law }] };
    }

    /// <summary>A square of side 0.8, cut into 100 pixels.</summary>
    public static Study HundredPixels() => Example("disk-and-square").Linear() with
    {
        Pixels =
        [
            .. from i in Enumerable.Range(0, 10)
               from j in Enumerable.Range(0, 10)
               select new Pixel($"{i}-{j}", new Rectangle(Corner(i, j), Corner(i + 1, j + 1)), new UniformLaw(2, 6)),
        ],
    };

    public static Study With(this Study study, SolverKind solver) =>
        study with { Solver = study.Solver with { Kind = solver } };

    private static Point Corner(int i, int j) => new(0.08 * i - 0.3, 0.08 * j - 0.4);
}
