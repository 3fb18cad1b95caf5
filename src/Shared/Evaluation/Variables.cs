using System.Numerics.Tensors;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Evaluation;

/// <summary>
/// A study's random variables as users give them, one row for a case: a random pixel's conductivity, or the
/// coefficients ξ of a field's terms. They come in the pixels' order, and a constant pixel has none.
/// </summary>
internal sealed class Variables(RandomConductivity conductivity)
{
    private const int MostNamed = 8;

    private static readonly double[] Itself = [1];

    public int Count => conductivity.Variables;

    public int Cells => conductivity.Cells;

    /// <summary>Null if the study has a field, whose terms depend on the mesh.</summary>
    public static Variables? WithoutMesh(Study study) => study.Pixels.Any(pixel => pixel.Law is FieldLaw)
        ? null
        : new Variables(new RandomConductivity([.. study.Pixels.Select(pixel =>
            pixel.Law is ConstantLaw law ? Expansion.Constant(law.Value)
                : new Expansion(false, 0, Matrix.Identity(1)))]));

    public void ToCells(ReadOnlySpan<double> values, Span<double> cells)
    {
        for (int q = 0; q < conductivity.Pixels.Count; q++)
        {
            (Expansion pixel, int first) = (conductivity.Pixels[q], conductivity.FirstVariable(q));
            Span<double> own = cells.Slice(conductivity.FirstCell(q), pixel.Cells);
            own.Fill(IsScalar(pixel) ? values[first] : pixel.Centre);
            for (int k = 0; k < pixel.Terms && !IsScalar(pixel); k++)
                Vectors.AddScaled(values[first + k], pixel.Modes.Row(k), own);
            if (pixel.IsLogNormal && !IsScalar(pixel))
                TensorPrimitives.Exp(own, own);
        }
    }

    /// <summary>Each cell's mean and harmonic mean over some rows.</summary>
    public (double[] Means, double[] HarmonicMeans) MeansOver(Matrix rows)
    {
        (double[] cells, double[] sums, double[] reciprocals) =
            (new double[Cells], new double[Cells], new double[Cells]);
        for (int row = 0; row < rows.Rows; row++)
        {
            ToCells(rows.Row(row), cells);
            TensorPrimitives.Add(sums, cells, sums);
            TensorPrimitives.Reciprocal<double>(cells, cells);
            TensorPrimitives.Add(reciprocals, cells, reciprocals);
        }

        return ([.. sums.Select(sum => sum / rows.Rows)], [.. reciprocals.Select(sum => rows.Rows / sum)]);
    }

    /// <summary>How fast the cells, at these conductivities, move when the values move in a direction.</summary>
    public double[] Rates(double[] cells, ReadOnlySpan<double> direction)
    {
        double[] rates = new double[Cells];
        foreach ((int q, Expansion pixel) in conductivity.Pixels.Index())
        {
            Span<double> own = rates.AsSpan(conductivity.FirstCell(q), pixel.Cells);
            for (int k = 0; k < pixel.Terms; k++)
                Vectors.AddScaled(direction[conductivity.FirstVariable(q) + k], Mode(pixel, k), own);
        }

        return Chained(cells, rates);
    }

    /// <summary>The transpose of <see cref="Rates"/>: from a gradient by cells to one by values.</summary>
    public double[] Gradient(double[] cells, double[] byCells)
    {
        double[] chained = Chained(cells, [.. byCells]);
        return
        [
            .. from pixel in conductivity.Pixels.Index()
               from k in Enumerable.Range(0, pixel.Item.Terms)
               select Vectors.Dot(
                   Mode(pixel.Item, k), chained.AsSpan(conductivity.FirstCell(pixel.Index), pixel.Item.Cells)),
        ];
    }

    /// <summary>Why a row cannot be solved, or null if it can. The cells then hold its conductivities.</summary>
    public string? FindFault(ReadOnlySpan<double> values, Span<double> cells, Study study)
    {
        ToCells(values, cells);
        double least = study.Domain.Conductivity / Limits.ConductivityRatio;
        double most = study.Domain.Conductivity * Limits.ConductivityRatio;
        for (int q = 0; q < conductivity.Pixels.Count; q++)
        {
            (Expansion pixel, int first) = (conductivity.Pixels[q], conductivity.FirstVariable(q));
            for (int k = first; k < first + pixel.Terms; k++)
            {
                if (!double.IsFinite(values[k]))
                    return $"value {k + 1}, of pixel {Name(study, q)}, is missing or not finite";
            }

            foreach (double sigma in cells.Slice(conductivity.FirstCell(q), pixel.Cells))
            {
                if (sigma >= least && sigma <= most)
                    continue;
                return (IsScalar(pixel)
                        ? $"value {first + 1}, the conductivity of pixel {Name(study, q)}, is {sigma:G6}"
                        : $"the coefficients take the field in pixel {Name(study, q)} to {sigma:G6}")
                    + (sigma > 0
                        ? $", past the limit of a factor {Limits.ConductivityRatio:0e0} from the background's"
                        : ", and a conductivity must be above 0");
            }
        }

        return null;
    }

    /// <summary>What a row holds, in words.</summary>
    public string Describe(Study study)
    {
        string[] parts =
        [
            .. from pixel in conductivity.Pixels.Index()
               where pixel.Item.Terms > 0
               select (IsScalar(pixel.Item) ? "" : $"{pixel.Item.Terms} coefficients of ") + Name(study, pixel.Index),
        ];
        return string.Join(", ", parts.Take(MostNamed)) + (parts.Length > MostNamed ? ", …" : "");
    }

    private static bool IsScalar(Expansion pixel) => pixel is { Terms: 1, Cells: 1 };

    private static ReadOnlySpan<double> Mode(Expansion pixel, int term) =>
        IsScalar(pixel) ? Itself : pixel.Modes.Row(term);

    private static string Name(Study study, int pixel) => $"\"{study.Pixels[pixel].Name.Shortened()}\"";

    /// <summary>Multiplies by dσ/d(Σ modes·ξ), which is σ in a log-normal field and 1 elsewhere.</summary>
    private double[] Chained(double[] cells, double[] factors)
    {
        foreach ((int q, Expansion pixel) in conductivity.Pixels.Index())
        {
            Span<double> own = factors.AsSpan(conductivity.FirstCell(q), pixel.Cells);
            if (pixel.IsLogNormal && !IsScalar(pixel))
                TensorPrimitives.Multiply(own, cells.AsSpan(conductivity.FirstCell(q), pixel.Cells), own);
        }

        return factors;
    }
}
