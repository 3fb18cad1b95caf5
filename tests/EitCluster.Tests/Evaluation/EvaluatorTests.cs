using EitCluster.Evaluation;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using EitCluster.Tests.LinearAlgebra;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Evaluation;

public class EvaluatorTests
{
    private static readonly Dictionary<string, Func<Study>> Studies = new()
    {
        ["pixels"] = Mixed,
        ["electrodes"] = () => Mixed() with { Electrodes = new ArcElectrodes([0, 50, 95, 170, 240, 300], 12, 0.02) },
        ["a log-normal field"] = () => WithField(logNormal: true) with { MeshOrder = 2 },
        ["a uniform field"] = () => WithField(logNormal: false),
    };

    [Theory]
    [InlineData("pixels", "Reduced", new[] { 0.5, 2, 3 })]
    [InlineData("pixels", "Reduced", new[] { 50, 0.01, 3 })]
    [InlineData("electrodes", "Condensed", new[] { 0.5, 2, 3 })]
    [InlineData("electrodes", "Full", new[] { 0.5, 2, 3 })]
    [InlineData("a log-normal field", "Condensed", new[] { 0.3, -1, 0, 0.7, 2.5 })]
    [InlineData("a uniform field", "Full", new[] { 0.3, -1, 0, 0.7, 2.5 })]
    public void Gradients_and_Jacobian_actions_match_central_differences(string name, string solver, double[] values)
    {
        const double step = 1e-4;
        ForwardModel model = (Studies[name]() with { MeshNodes = 700 }).Model(Enum.Parse<SolverKind>(solver));
        (var evaluator, var random) = (new Evaluator(model), new Random(1));
        Matrix weights = random.NextMatrix(model.Currents, model.Currents);

        double[] gradient = evaluator.Gradient(values, weights);

        for (int k = 0; k < values.Length; k++)
        {
            double[] direction = [.. values.Select((value, i) => i != k ? 0 : value == 0 ? 1 : value)];
            Matrix At(double t) => new(
                model.Currents, model.Currents, evaluator.Evaluate([.. values.Zip(direction, (v, d) => v + t * d)]));
            Matrix quotient = 1 / (2 * step) * (At(step) - At(-step));
            Assert.InRange(evaluator.Derivative(values, direction).ErrorFrom(quotient), 0, 1e-6);
            Assert.Equal(
                Vectors.Dot(weights.Values, quotient.Values), gradient[k] * direction[k],
                    1e-6 * quotient.FrobeniusNorm);
        }
    }

    [Fact]
    public void A_fields_coefficients_are_those_that_a_run_samples()
    {
        ForwardModel model = (WithField(logNormal: false, terms: 2) with { MeshNodes = 700 }).Condensed();
        double[] sampled = new double[model.Conductivity.Cells];
        model.Conductivity.Evaluate([0.75, 0.25, 0.5], sampled);

        double[] map = new Evaluator(model).Evaluate([Math.Sqrt(3) / 2, -Math.Sqrt(3) / 2, 2.5]);

        Assert.InRange(new Matrix(model.Currents, model.Currents, map).ErrorFrom(model.Map(sampled)), 0, 1e-12);
    }
}
