using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solvers;
using EitCluster.Studies;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Forward;

public class KnownBackgroundTests
{
    private static readonly KnownBackground Half = new("half", new Rectangle(new(0.3, -2), new(2, 2)), 4);

    /// <summary>L is Λ with the pixel, less Λ without it, however the body is divided into the two.</summary>
    [Theory]
    [InlineData(SolverKind.Full)]
    [InlineData(SolverKind.Condensed)]
    [InlineData(SolverKind.Reduced)]
    internal void A_pixel_across_a_backgrounds_outline_is_the_difference_of_two_backgrounds(SolverKind solver)
    {
        Study study = Of((Lesion, new UniformLaw(1, 3))) with { Backgrounds = [Half], MeshTolerance = 1e-4 };
        Discretisation body = study.Body();
        Mesh known = body.Mesh with
        {
            Cells =
            [.. body.Mesh.Cells.Select(cell => cell.Region == 1 ? cell with { Layer = 2 } : cell)]
        };
        Matrix with = Discretisation.Of(
            study with { Backgrounds = [Half, new("", Lesion, 2.5)] }, known, body.Basis.Order).Background.Map;

        ForwardModel model = SolverChoice.Of(body, study.ConductivityOn(body), new(solver), 4096).Model;

        Assert.InRange(model.Map([2.5]).ErrorFrom(with - body.Background.Map), 0, 1e-7);
    }

    [Theory]
    [InlineData(5, 6, ContrastCondition.Conductive, 0.37120373)]
    [InlineData(2, 3, ContrastCondition.Neither, null)]
    [InlineData(0.2, 0.6, ContrastCondition.Resistive, 0.6)]
    internal void Contrast_is_judged_against_the_least_favourable_background(
        double min, double max, ContrastCondition condition, double? alpha)
    {
        Study study = Of((Lesion, new UniformLaw(min, max))) with { Backgrounds = [Half], MeshNodes = 500 };
        Discretisation body = study.Body();

        Contrast contrast = ContrastConditions.Of(study.ConductivityOn(body), body).Anomaly;

        Assert.Equal(condition, contrast.Condition);
        Assert.Equal(alpha ?? 0, contrast.Alpha ?? 0, 1e-7);
    }
}
