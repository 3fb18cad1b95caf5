using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using MathNet.Numerics.Distributions;

namespace EitCluster.Tests.Instruments;

/// <summary>
/// A tank of radius 1 on a mesh that follows its targets, measured by a flawed instrument. The fit shares neither
/// the mesh nor the electrodes' true places.
/// </summary>
internal sealed record SimulatedTank(Matrix Currents, Matrix Pattern)
{
    public const double Conductivity = 0.3;

    /// <summary>Scales every error but the noise. At 1 they are about those of a good laboratory tank.</summary>
    public double Flaws { get; init; } = 1;

    /// <summary>Over the root mean square of the reference.</summary>
    public double Noise { get; init; } = 7e-4;

    public double ContactImpedance { get; init; } = 0.01;

    public int Frames { get; init; } = 1;

    /// <summary>The true one. The measurements say that it is the unit disk.</summary>
    public Shape Wall { get; init; } = Disk.Unit;

    /// <summary>By this share the liquid is deeper at one wall than in the middle.</summary>
    public double Tilt { get; init; }

    /// <summary>False for NaN on the electrodes that carry current.</summary>
    public bool MeasuresDriven { get; init; } = true;

    private int Count => Currents.Rows;

    /// <summary>Neighbours inject and neighbours measure.</summary>
    public static SimulatedTank Adjacent(int electrodes)
    {
        Matrix pairs = MeasurementProtocol.Pairs(
            electrodes, Enumerable.Range(0, electrodes).Select(l => (l, (l + 1) % electrodes)));
        return new SimulatedTank(pairs, pairs);
    }

    /// <summary>Of 32 electrodes every other one injects, against its neighbour and against four fixed ones.</summary>
    public static SimulatedTank Alternate()
    {
        int[] even = [.. Enumerable.Range(0, 16).Select(k => 2 * k)];
        IEnumerable<(int, int)> injections = even.Select(l => (l, (l + 2) % 32))
            .Concat(even.Where(hub => hub % 8 == 0).SelectMany(hub => even.Where(l => l != hub).Select(l => (hub, l))));
        return new SimulatedTank(MeasurementProtocol.Pairs(32, injections),
            MeasurementProtocol.Pairs(32, Enumerable.Range(0, 31).Select(l => (l, l + 1))));
    }

    /// <summary>Random targets, or none, in a tank whose outline, depth and instrument are not as described.</summary>
    public static (Measurements Measured, Target[] Targets) Misdescribed(int seed)
    {
        var random = new Random(seed);
        Target[] targets = seed % 10 == 0 ? [] : Targets.Draw(random);
        double ovality = 0.03 * random.NextDouble();
        SimulatedTank tank = Adjacent(16) with
        {
            Flaws = 0.5 + 1.5 * random.NextDouble(),
            Wall = new Ellipse(default, 1 + ovality, 1 - ovality, 360 * random.NextDouble()),
            Tilt = 0.1 * random.NextDouble(),
            MeasuresDriven = seed % 2 == 0,
        };
        return (tank.Measure(targets, seed), targets);
    }

    public static BodyParts Round(double radius, IEnumerable<double> angles, double width) =>
        new(new Domain(new Disk(default, radius)), [], [], new ArcElectrodes([.. angles], width, 0));

    /// <param name="standing">Targets that are there in the reference too.</param>
    public Measurements Measure(Target[] targets, int seed, params Target[] standing)
    {
        targets = [.. standing, .. targets];
        var random = new Random(seed);
        double Flaw(double size) => Flaws * size * Normal.Sample(random, 0, 1);
        double[] Flawed(int count, double size) => [.. Enumerable.Range(0, count).Select(_ => 1 + Flaw(size))];

        double[] angles = [.. Enumerable.Range(0, Count).Select(l => 90 + 360.0 * l / Count)];
        var electrodes = new ArcElectrodes([.. angles.Select(a => a + Flaw(0.25))], 180.0 / Count * (1 + Flaw(0.1)), 0);
        Mesh mesh = Mesher.Build(Wall, [.. targets.Select(target => target.Shape)], 9_000, electrodes);
        var problem = BoundaryProblem.WithElectrodes(new Basis(mesh, 1), electrodes, MatrixForms.Centring(Count));
        var solver = new SparseCholesky(problem.Tree);
        double[] contacts = [.. Flawed(Count, 0.3).Select(f => ContactImpedance * Math.Exp(f - 1))];
        Matrix Map(double[] weights) => solver.Factor(weights).Solve(problem.Loads()).Slice(^Count.., ..);
        double[] Filled(double[] weights, Func<Point, double> liquid, int regions)
        {
            foreach ((int t, Simplex cell) in mesh.Cells.Index())
            {
                weights[t] = Conductivity * liquid(mesh.Centroid(cell)) * (1 + Tilt * mesh.Centroid(cell).X)
                    * (cell.Region > 0 && cell.Region <= regions ? targets[cell.Region - 1].Ratio : 1);
            }

            return weights;
        }

        Matrix empty = Map(Filled(problem.Weights([Conductivity], contacts), _ => 1, standing.Length));

        // By the time of the frames the liquid has warmed, unevenly, and the contacts have changed.
        (double drift, double ageing, Point slope) = (1 + Flaw(0.03), Flaw(0.2), new Point(Flaw(0.002), Flaw(0.002)));
        double[] weights =
            problem.Weights([Conductivity], [.. contacts.Select(z => z * Math.Exp(ageing + Flaw(0.05)))]);
        Matrix filled = Map(Filled(weights, place => drift + slope.Dot(place), targets.Length));
        Matrix sensed = MatrixForms.Diagonal(Flawed(Count, 0.008)) * Pattern;
        double[] amplitudes = Flawed(Currents.Columns, 0.025);
        Matrix currents =
            Matrix.Create(Count, Currents.Columns, (l, j) => Currents[l, j] * (amplitudes[j] + Flaw(0.015)));
        double noise = Noise * Pattern.TransposeTimes(empty * Currents).RootMeanSquare();
        StoredArray Read(string name, Matrix map)
        {
            // The sink is the ground.
            Matrix u = map * currents * MatrixForms.Diagonal(Flawed(Currents.Columns, 0.002));
            double[] ground = [.. Enumerable.Range(0, u.Columns).Select(j => u.Column(j).Min())];
            Matrix values = sensed.TransposeTimes(Matrix.Create(Count, u.Columns, (l, j) => u[l, j] - ground[j]));
            Matrix hiss = Matrix.Create(values.Rows, values.Columns, (_, _) => Normal.Sample(random, 0, noise));
            return new StoredArray(name, MeasuresDriven
                ? values + hiss : new MeasurementProtocol(Currents, Pattern).Undriven(values + hiss));
        }

        return new Measurements(
            Round(1, angles, 180.0 / Count), new StoredArray("currents", Currents), new StoredArray("pattern", Pattern),
            [Read("reference", empty)], [.. Enumerable.Range(1, Frames).Select(k => Read($"frame {k}", filled))]);
    }
}
