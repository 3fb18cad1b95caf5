using System.Text.Json.Nodes;
using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Tests.Forward;

public class ElectrodeModelTests
{
    [Fact]
    public void Swapping_injection_and_measurement_changes_nothing_but_round_off()
    {
        var (random, domain) = (new Random(1), new Ellipse(new Point(1, 2), 1.5, 1, 20));
        var electrodes = new ArcElectrodes([0, 35, 100, 130, 200, 260, 320], 14, 0.02);
        Mesh mesh = Mesher.Build(domain, [], 1500, electrodes);
        Matrix patterns = CurrentPatterns.Trigonometric(7);
        var problem = BoundaryProblem.WithElectrodes(new Basis(mesh, 1), electrodes, patterns);
        double[] weights = [.. problem.Weights([1]).Select(w => w * Math.Exp(4 * random.NextDouble()))];

        Matrix potentials = new SparseCholesky(problem.Tree).Factor(weights).Solve(problem.Loads()).Slice(^7.., ..);
        Matrix map = patterns.TransposeTimes(potentials);

        Assert.InRange(Distance(map.Transpose(), map), 0, 1e-12);
    }

    [Fact]
    public void The_map_converges_to_that_of_a_Fourier_series_under_refinement()
    {
        ArcElectrodes electrodes = Ring(8, contact: 0.1);
        Matrix exact = SeriesMap(electrodes, harmonics: 200);

        double[] errors = [.. new[] { 1000, 4000, 16000 }.Select(nodes => Distance(Map(electrodes, nodes), exact))];

        Assert.InRange(errors[2], 0, 5e-4);
        Assert.All([errors[0] / errors[1], errors[1] / errors[2]], gain => Assert.InRange(gain, 3, 6));
    }

    [Fact]
    public void An_inclusion_looks_ever_more_as_in_the_continuum_model_as_electrodes_multiply()
    {
        var disk = new Disk(new Point(0.3, 0.25), 0.3);
        Matrix continuum = DiskInclusion.Map(disk.Center, disk.Radius, 5, frequencies: 3);
        double Error(int count)
        {
            ArcElectrodes electrodes = Ring(count, contact: 0.1);
            Mesh mesh = Mesher.Build(Disk.Unit, [disk], 16000, electrodes);
            Matrix patterns = CurrentPatterns.Trigonometric(count).Slice(.., ..6);
            var problem = BoundaryProblem.WithElectrodes(new Basis(mesh, 1), electrodes, patterns);
            double[] weights = problem.Weights([1]);
            foreach ((int t, Simplex triangle) in mesh.Cells.Index())
                weights[t] = triangle.Region > 0 ? 5 : 1;
            Matrix difference = problem.Map(weights)
                - new MeshBackground(problem, Disk.Unit, [1]).Map;

            // An electrode's current stands for the density over 2π/count of the boundary.
            return Distance(Math.Tau / count * difference, continuum);
        }

        double[] errors = [.. new[] { 8, 16, 64 }.Select(Error)];

        Assert.InRange(errors[1], 0, errors[0] / 2);
        Assert.InRange(errors[2], 0, Math.Min(errors[1] / 4, 5e-3));
    }

    [Fact]
    public void Scaling_lengths_and_conductivity_with_the_contacts_scales_the_map()
    {
        var tank = new Disk(new Point(3, -1), 0.14);
        ArcElectrodes electrodes = Ring(8, contact: 0.05 * 0.14 / 0.3);
        Mesh mesh = Mesher.Build(tank, [], 1000, electrodes);
        var problem = BoundaryProblem.WithElectrodes(new Basis(mesh, 1), electrodes, CurrentPatterns.Trigonometric(8));

        Matrix scaled = 0.3 * new MeshBackground(problem, tank, [0.3]).Map;

        Assert.InRange(Distance(scaled, Map(Ring(8, contact: 0.05), 1000)), 0, 1e-9);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(16)]
    public void Trigonometric_currents_are_orthonormal_and_sum_to_zero(int count)
    {
        Matrix patterns = CurrentPatterns.Trigonometric(count);
        Matrix centring = Matrix.Create(count, count, (i, j) => (i == j ? 1 : 0) - 1.0 / count);

        Assert.InRange(Distance(patterns.TimesTranspose(patterns), centring), 0, 1e-14);
    }

    [Fact]
    public void Fourier_currents_on_a_meshed_disk_give_the_closed_form()
    {
        var disk = new Disk(new Point(2, 1), 3);
        var exact = new DiskBackground(disk, 0.5, frequencies: 4);
        var meshed = new MeshBackground(
            BoundaryProblem.Fourier(new Basis(Mesher.Build(disk, [], 8000), 1), 4, disk), disk, [0.5]);
        static Matrix Drop(IBackground background) =>
            new Matrix(1, 2, [1, -1]) * background.Potentials([new Point(3.5, 2), new Point(1, -0.5)]);

        Assert.InRange(Distance(meshed.Map, exact.Map), 0, 1e-3);
        Assert.InRange(Distance(Drop(meshed), Drop(exact)), 0, 1e-3);
    }

    [Fact]
    public async Task A_study_with_electrodes_passes_the_cross_check_and_shows_its_inclusion()
    {
        using var folder = new ScratchFolder();
        string study = folder.Write("tank.toml", """
            mesh.nodes = 6000
            sampling.samples = 512
            electrodes = { count = 16, first = 90, direction = "clockwise" }

            [[pixel]]
            shape = "disk"
            center = [0.3, -0.2]
            radius = 0.25
            conductivity = { law = "uniform", min = 2, max = 8 }
            """);

        using Command run = await Command.Eit("run", study, "--out", folder["out"]).ExitsWith(ExitCode.Done);

        JsonNode summary = JsonNode.Parse(File.ReadAllText(folder["out/summary.json"]));
        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.InRange((double)summary["detection"]["overlap"]["labels"], 0.9, 1);
    }

    private static ArcElectrodes Ring(int count, double contact) =>
        new([.. Enumerable.Range(0, count).Select(l => 360.0 * l / count)], 180.0 / count, contact);

    private static double Distance(Matrix a, Matrix exact) => (a - exact).FrobeniusNorm / exact.FrobeniusNorm;

    private static Matrix Map(ArcElectrodes electrodes, int nodes)
    {
        Mesh mesh = Mesher.Build(Disk.Unit, [], nodes, electrodes);
        Matrix patterns = CurrentPatterns.Trigonometric(electrodes.Count);
        var problem = BoundaryProblem.WithElectrodes(new Basis(mesh, 1), electrodes, patterns);
        return new MeshBackground(problem, Disk.Unit, [1]).Map;
    }

    /// <summary>
    /// Galerkin's method in the harmonic functions r^|n| e^{inθ}. On a regular ring of E electrodes, the currents of
    /// frequency t excite only the n = t + kE, so the map is diagonal.
    /// </summary>
    private static Matrix SeriesMap(ArcElectrodes ring, int harmonics)
    {
        (int count, double width) = (ring.Count, double.DegreesToRadians(ring.WidthDegrees));
        double Contact(int n) => count / ring.ContactImpedance * (n == 0 ? width : 2 * Math.Sin(n * width / 2) / n);
        double Eigenvalue(int t)
        {
            // The last unknown is the amplitude of the electrodes' potentials.
            int[] n = [.. Enumerable.Range(-harmonics, 2 * harmonics).Select(k => t + k * count), 0];
            Matrix energy = Matrix.Create(n.Length, n.Length, (i, j) =>
                (n[i] == 0 == (n[j] == 0) ? 1 : -1) * Contact(n[i] - n[j]) + (i == j ? Math.Tau * Math.Abs(n[i]) : 0));
            Matrix load = Matrix.Create(n.Length, 1, (i, _) => n[i] == 0 ? count : 0);
            return DenseCholesky.Factor(energy).Solve(load).Values[^1];
        }

        double[] eigenvalues = [.. Enumerable.Range(1, count / 2).Select(Eigenvalue)];
        return Matrix.Create(count - 1, count - 1, (i, j) => i == j ? eigenvalues[i / 2] : 0);
    }
}
