using EitCluster.Geometry;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>The studies that the speed benchmarks run. The examples are read from the current folder.</summary>
internal static class Cases
{
    public static Study Example(string name) => StudyReader.Read(Path.Combine("examples", name + ".toml"), _ => { });

    /// <summary>A log-normal field of 50 terms in one-disk's pixel.</summary>
    public static Study Field()
    {
        Study disk = Example("one-disk");
        var law = new LogNormalFieldLaw(Math.Log(10), 0.3, new Covariance(CovarianceKind.Matern32, 0.1, Terms: 50));
        return disk with { Pixels = [disk.Pixels[0] with { Law = law }] };
    }

    /// <summary>A square of side 0.8, cut into 100 pixels.</summary>
    public static Study HundredPixels() => Example("disk-and-square") with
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
