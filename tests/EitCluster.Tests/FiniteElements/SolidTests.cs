using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;
using EitCluster.Sampling;
using EitCluster.Solids;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.FiniteElements;

/// <summary>Facts that hold on any mesh of a solid.</summary>
public class SolidTests
{
    private static readonly Point Size = new(2, 1, 0.5);
    private static readonly Shape Brick = Prism.Cuboid(default, Size);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_box_between_two_plates_has_its_resistance(int order)
    {
        const double sigma = 0.3, z = 0.07;
        Mesh mesh = Lattices.Box(2, Size, _ => 0).WithContacts(p => p.X == 0, p => p.X == Size.X);
        var problem =
            BoundaryProblem.WithElectrodes(new Basis(mesh, order), new NumberedElectrodes(2, z), new(2, 1, [1, -1]));

        Assert.Equal((Size.X / sigma + 2 * z) / (Size.Y * Size.Z), problem.Map(problem.Weights([sigma]))[0, 0], 1e-11);
    }

    [Fact]
    public void Driving_one_pair_and_measuring_another_can_be_swapped()
    {
        Mesh mesh = Lattices.Box(4, Size, _ => 0).WithContacts(
            p => p.X == 0 && p.Y <= 0.5, p => p.Z == 0 && p.X >= 1.5, p => p.Y == 1 && p.X <= 1, p =>
                p.Z == Size.Z && p.Y <= 0.25);
        var basis = new Basis(mesh, 2);
        var problem = BoundaryProblem.WithElectrodes(
            basis, new NumberedElectrodes(4, 0.01), new(4, 2, [1, 0, -1, 0, 0, 1, 0, -1]));
        var random = new Random(1);
        double[] weights = [.. problem.Weights([1]).Select(w => w * Math.Exp(4 * random.NextDouble()))];

        Matrix voltages =
            new SparseCholesky(problem.Tree).Factor(weights).Solve(problem.Loads()).Slice(basis.Count.., ..);

        Assert.Equal(1, (voltages[2, 0] - voltages[3, 0]) / (voltages[0, 1] - voltages[1, 1]), 1e-10);
    }

    [Fact]
    public void A_box_cut_in_eight_equal_parts_is_the_whole()
    {
        static int Octant(Point p) => (p.X > 1 ? 1 : 0) + (p.Y > 0.5 ? 2 : 0) + (p.Z > 0.25 ? 4 : 0);
        CondensedModel whole = Model(1, new ConstantLaw(4), _ => 1), cut =
            Model(8, new ConstantLaw(4), p => 1 + Octant(p));

        Assert.InRange(cut.Map(Vectors.Filled(8, 4)).ErrorFrom(whole.Map([4])), 0, 1e-11);
    }

    [Fact]
    public void The_expected_map_lies_between_those_of_the_two_means()
    {
        CondensedModel model = Model(2, new UniformLaw(0.2, 5), p => p.X > 1 ? 1 : 2);
        Matrix expected = SerialSampler.Run(model, new SamplingSettings(Samples: 1024)).Mean;

        AssertAtMost(model.Map(model.Conductivity.Means()), expected);
        AssertAtMost(expected, model.Map(model.Conductivity.HarmonicMeans()));
    }

    [Fact]
    public void The_first_harmonics_are_y_z_and_x_and_every_gradient_is_that_of_its_value()
    {
        (Point p, Point step) = (new(0.3, -0.5, 0.6), 1e-6 * new Point(1, 2, -2));
        (double[] values, double[] before, double[] after) = (new double[35], new double[35], new double[35]);
        var gradients = new Point[35];
        SphericalHarmonics.Evaluate(5, p, values, gradients);
        SphericalHarmonics.Evaluate(5, p - step, before);
        SphericalHarmonics.Evaluate(5, p + step, after);

        Assert.Equal([p.Y, p.Z, p.X], values[..3].Select(y => Math.Round(y / Math.Sqrt(3 / (4 * Math.PI)), 12)));
        Assert.All(Enumerable.Range(0, 35), i => Assert.Equal(after[i] - before[i], 2 * gradients[i].Dot(step), 1e-14));
    }

    [Fact]
    public void Harmonics_made_orthonormal_on_a_meshed_ball_give_its_closed_form()
    {
        var problem = BoundaryProblem.Fourier(new Basis(Lattices.Ball(2), 5), 2, Ball.Unit);
        var solved = new MeshBackground(problem, Ball.Unit, [0.5]);
        var exact = new BallBackground(Ball.Unit, 0.5, 2);
        var gradients = new Matrix(2, 24);
        solved.Gradients(new Point(0.2, -0.7, 0.4), gradients.Row(0));
        exact.Gradients(new Point(0.2, -0.7, 0.4), gradients.Row(1));

        Assert.InRange(solved.Map.ErrorFrom(exact.Map), 0, 1e-4);
        Assert.InRange(gradients.Slice(..1, ..).ErrorFrom(gradients.Slice(1.., ..)), 0, 1e-2);
    }

    /// <summary>The middle half of the brick, each way, is the anomaly.</summary>
    private static CondensedModel Model(int pixels, Law law, Func<Point, int> region)
    {
        Shape middle = Prism.Cuboid(Size / 4, 3 * Size / 4);
        Study study = Of([.. Enumerable.Repeat((middle, law), pixels)]) with { Domain = new(Brick), Frequencies = 2 };
        var body = Discretisation.Of(study, Lattices.Box(4, Size, p => middle.Contains(p) ? region(p) : 0), order: 2);
        return Condensation.Of(body, study.ConductivityOn(body));
    }
}
