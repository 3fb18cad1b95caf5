using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>
/// A few samples, solved on the whole mesh: their L, and their potentials for a sketch of the currents.
/// </summary>
internal sealed class ProbeSolutions
{
    /// <summary>Random sums of the currents have, on average, the energy of all of them together.</summary>
    private const int SketchColumns = 16;

    // A better conductor than this has the same error, and more round-off.
    private const double MostContrast = 1e5;

    // Solves go side by side while their factors hold fewer numbers than this.
    private const double SmallFactor = 2e7;

    public ProbeSolutions(Discretisation body, PixelLaws laws, double[][] probes)
    {
        (Body, BackgroundWeights) = (body, body.BackgroundWeights());
        Matrix u = InAnomaly(body, BackgroundWeights), sketch = Sketch(u.Columns);
        Weights = Array.ConvertAll(laws.Values(body.Basis, probes), WeightsOf);
        EliminationTree tree = body.Problem.Tree;
        Func<double[], (Matrix, Matrix)> CreateSolver()
        {
            var cholesky = new SparseCholesky(tree);
            return weights =>
            {
                // As in the full solver, L = BᵀK⁻¹B − UᵀB with B = ΔK U, and the potential is U − K⁻¹B.
                Matrix b = tree.System.Times([.. weights.Zip(BackgroundWeights, (w, w0) => w - w0)], u);
                Matrix direct = u.TransposeTimes(b);
                cholesky.Factor(weights).SweepDown(b);
                Matrix scattered = b * sketch;
                cholesky.SweepUp(scattered);
                return (b.TransposeTimes(b) - direct, scattered);
            };
        }

        (Matrix Map, Matrix Scattered)[] solved = tree.FactorLength < SmallFactor
            ? Dedicated.Map(Weights, CreateSolver)
            : [.. Weights.Select(CreateSolver())];
        (Maps, Scattered) = ([.. solved.Select(s => s.Map)], [.. solved.Select(s => s.Scattered)]);
        Incident = ((body.Background as MeshBackground)?.Nodal ?? u) * sketch;
    }

    public Discretisation Body { get; }

    public double[] BackgroundWeights { get; }

    /// <summary>The elements' weights in each sample.</summary>
    public double[][] Weights { get; }

    public Matrix[] Maps { get; }

    /// <summary>u₀. A closed form is kept only in the anomaly, for elsewhere it has no error.</summary>
    public Matrix Incident { get; }

    /// <summary>u₀ − u of each sample.</summary>
    public Matrix[] Scattered { get; }

    public static double Capped(double sigma, double sigma0) => Math.Min(sigma, MostContrast * sigma0);

    private static Matrix Sketch(int currents)
    {
        var random = new Random(1);
        return currents <= SketchColumns ? Matrix.Identity(currents)
            : Matrix.Create(currents, SketchColumns, (_, _) => 2 * random.Next(2) - 1);
    }

    private static Matrix InAnomaly(Discretisation body, double[] weights)
    {
        int[] elements = body.AnomalyElements();
        (ElementSystem anomaly, int[] unknowns) = body.Problem.System.Restrict(elements, first: body.Outline);
        Matrix inside = HarmonicExtension.Of(
            anomaly, Array.ConvertAll(elements, element => weights[element]), body.OutlinePotentials);
        var whole = new Matrix(body.Problem.System.Unknowns, inside.Columns);
        for (int i = 0; i < unknowns.Length; i++)
            inside.Row(i).CopyTo(whole.Row(unknowns[i]));
        return whole;
    }

    /// <param name="cells">One for each element of a field, and one for each other pixel.</param>
    private double[] WeightsOf(double[] cells)
    {
        double[] weights = [.. BackgroundWeights];
        for (int region = 1, cell = 0; region <= Body.Study.Pixels.Count; region++)
        {
            bool varies = Body.Study.Pixels[region - 1].Law is FieldLaw;
            foreach (int element in Body.Elements(region))
                weights[element] = Capped(cells[varies ? cell++ : cell], weights[element]);
            cell += varies ? 0 : 1;
        }

        return weights;
    }
}
