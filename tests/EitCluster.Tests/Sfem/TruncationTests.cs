using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;

namespace EitCluster.Tests.Sfem;

/// <summary>On the scalar problem L = 1/(1 + σ), of which every pixel's response is a mixture.</summary>
public class TruncationTests
{
    private static readonly int[] Degrees = [1, 2, 3, 5, 8];

    [Fact]
    public void The_estimate_covers_uniform_laws_of_every_width()
    {
        foreach (double min in (double[])[1e-6, 0.01, 0.5, 3, 1000])
        {
            foreach (double max in ((double[])[1.5, 7, 140, 1e4, 1e8]).Select(factor => factor * min))
                AssertCovered(new UniformLaw(min, max), Math.Log((1 + max) / (1 + min)) / (max - min));
        }
    }

    [Fact]
    public void The_estimate_covers_log_normal_laws_of_every_width()
    {
        foreach (double sigma in (double[])[0.2, 0.5, 0.8, 1.2, 1.9])
        {
            for (double mu = -3; mu <= 3; mu += 0.75)
            {
                var law = new LogNormalLaw(mu, sigma);
                AssertCovered(law, GaussRules.Rule(law, 100).Sum(node => node.Weight / (1 + node.Conductivity)));
            }
        }
    }

    private static void AssertCovered(Law law, double exact)
    {
        var pixel = new ElementSystem.Builder(dimension: 1);
        pixel.Add([0], [1], [0]);
        var scalar = new CondensedOperator(Matrix.Identity(1), pixel.Build(), Matrix.Identity(1), new Matrix(1, 1));
        RandomConductivity conductivity = new PixelLaws(Bodies.Of((Bodies.Lesion, law)), mesh: null).On(basis: null);
        foreach (int degree in Degrees)
        {
            SfemSolution sfem = StochasticFem.Solve(scalar, conductivity, degree).Solution;
            Assert.True(exact - sfem.Map[0, 0] <= sfem.Truncation + 1e-9, $"{law}, degree {degree}: {exact}, {sfem}");
        }
    }
}
