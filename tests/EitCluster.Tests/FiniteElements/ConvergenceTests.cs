using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solids;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.FiniteElements;

/// <summary>At order p the error of L falls as h²ᵖ, against closed forms.</summary>
public class ConvergenceTests(ITestOutputHelper output)
{
    public static TheoryData<int> Orders => [1, 2, 3, 4, 5, 6];

    [Theory]
    [MemberData(nameof(Orders))]
    public void Fourier_currents_and_a_disk_near_the_wall(int order)
    {
        var disk = new Disk(new Point(0.45, 0.2), 0.4);
        Study study = Of((disk, new ConstantLaw(8))) with { Frequencies = 30 };
        Matrix exact = DiskInclusion.Map(disk.Center, disk.Radius, 8, study.Frequencies);

        AssertRate(order, Mesher.Coarse(Disk.Unit, [disk], [], null, 0.4),
            mesh => Map(study, mesh, order, _ => 8).ErrorFrom(exact));
    }

    /// <summary>Between electrodes on the two arcs of a sector, the potential is ln r.</summary>
    [Theory]
    [MemberData(nameof(Orders))]
    public void Electrodes_on_a_sector(int order)
    {
        const double inner = 0.05, angle = Math.PI / 2, sigma = 3, z = 0.02;
        double exact = (Math.Log(1 / inner) / sigma + z / inner + z) / angle;
        Mesh coarse = Mesher.Coarse(new Sector(default, inner, 1, 0, 90), [], [], null, 0.5)
            .WithContacts(p => p.Length < inner + 1e-9, p => p.Length > 1 - 1e-9);

        AssertRate(order, coarse, mesh =>
        {
            var problem = BoundaryProblem.WithElectrodes(
                new Basis(mesh, order), new NumberedElectrodes(2, z), new(2, 1, [1, -1]));
            return Math.Abs(problem.Map(problem.Weights([sigma]))[0, 0] / exact - 1);
        });
    }

    /// <summary>In a ring where σ = rᵃ, the potentials are rᵏ cos tθ with k² + ak = t².</summary>
    [Theory]
    [MemberData(nameof(Orders))]
    public void A_field_in_a_ring(int order)
    {
        const double a = 5, inner = 0.4, outer = 0.8;
        var law = new LogNormalFieldLaw(0, 1, new Covariance(CovarianceKind.Gaussian, 1, 1));
        Study study = Of((new Sector(default, inner, outer, 0, 360), law)) with { Frequencies = 12 };

        // Carries y = σ r u′/u through a ring.
        static double Across(double y, int t, double power, double from, double to)
        {
            double root = Math.Sqrt(power * power / 4 + t * t), up = root - power / 2, down = -root - power / 2;
            double own = y / Math.Pow(from, power), share = (up - own) / (own - down) * Math.Pow(to / from, down - up);
            return Math.Pow(to, power) * (up + share * down) / (1 + share);
        }

        double Entry(int t) => 1 / Across(Across(t, t, a, inner, outer), t, 0, outer, 1) - 1.0 / t;
        Matrix exact = MatrixForms.Diagonal([.. Enumerable.Range(0, study.Currents).Select(i => Entry(i / 2 + 1))]);

        // On the coarsest mesh, no order has settled to its rate.
        Mesh coarse = Mesher.Coarse(Disk.Unit, [study.Pixels[0].Shape], [], null, 0.5);
        AssertRate(
            order,
            order <= 3 ? coarse : Halved(coarse),
            mesh => Map(study, mesh, order, p => Math.Pow(p.Length, a)).ErrorFrom(exact));
    }

    [Theory]
    [InlineData(1, 4, 6)]
    [InlineData(2, 3, 4)]
    [InlineData(3, 3, 4)]
    [InlineData(4, 2, 3)]
    [InlineData(5, 2, 3)]
    [InlineData(6, 2, 3)]
    public void A_concentric_ball(int order, int coarse, int fine)
    {
        const double rho = Lattices.Core, s = 5;
        Study study =
            Of((new Ball(default, rho), new ConstantLaw(s))) with { Domain = new(Ball.Unit), Frequencies = 2 };
        static double Entry(int l) => l * (1 - s) * Math.Pow(rho, 2 * l + 1) / (l * s + l + 1) is var q
            ? (1 + q) / (l - (l + 1) * q) - 1.0 / l : 0;
        Matrix exact = MatrixForms.Diagonal([.. Enumerable.Range(0, 8).Select(i => Entry(i < 3 ? 1 : 2))]);
        double Error(int shells) => Map(study, Lattices.Ball(shells), order, _ => s).ErrorFrom(exact);

        AssertRate(order, Error(coarse), Error(fine), (double)fine / coarse);
    }

    private static Matrix Map(Study study, Mesh mesh, int order, Func<Point, double> conductivity)
    {
        var body = Discretisation.Of(study, mesh, order);
        double[] cells = study.Pixels[0].Law is ConstantLaw ? [conductivity(default)] :
        [
            .. from t in Enumerable.Range(0, mesh.Cells.Length)
               where mesh.Cells[t].Region == 1
               from point in mesh.Map(t, Stiffness.VaryingRule(body.Basis))
               select conductivity(point.Place),
        ];
        return FullModel.Of(body, new([new Expansion(false, 1, new Matrix(0, cells.Length))])).Map(cells);
    }

    /// <summary>Each triangle in four, at the middles of its sides.</summary>
    private static Mesh Halved(Mesh mesh)
    {
        var refinement = new MeshRefinement(mesh);
        double Length(Edge edge) => mesh.Nodes[edge.Low].DistanceTo(mesh.Nodes[edge.High]);
        foreach (Edge edge in mesh.Cells.SelectMany(Edge.AllOf).Distinct().OrderByDescending(Length))
            refinement.Split(edge.Low, edge.High, 0.5);
        return refinement.ToMesh();
    }

    private void AssertRate(int order, Mesh coarse, Func<Mesh, double> error)
    {
        // Low orders need a finer mesh to settle, and high ones would meet round-off there.
        coarse = order <= 3 ? Halved(coarse) : coarse;
        AssertRate(order, error(coarse), error(Halved(coarse)), 2);
    }

    private void AssertRate(int order, double coarse, double fine, double ratio)
    {
        double rate = Math.Log(coarse / fine, ratio);
        output.WriteLine($"order {order}: {coarse:0.0e0} to {fine:0.0e0}, rate {rate:F1}");
        Assert.InRange(rate, 0.75 * 2 * order, 2 * order + 2);
    }
}
