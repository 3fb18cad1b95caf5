using System.Numerics.Tensors;
using EitCluster.LinearAlgebra;
using MathNet.Numerics.Distributions;

namespace EitCluster.Forward;

/// <summary>
/// One pixel's conductivity as a function of independent variables ξ of mean 0 and variance 1. In each cell, σ is
/// Centre + Σ Modes[k, cell] ξₖ with uniform ξ, or the exponential of that with normal ξ. A field has a cell per
/// quadrature point; any other pixel is one cell, with one term or none.
/// </summary>
internal sealed record Expansion(bool IsLogNormal, double Centre, Matrix Modes, double VarianceKept = 1)
{
    /// <summary>A uniform variable of variance 1 lies within this distance of 0.</summary>
    public static readonly double UniformReach = Math.Sqrt(3);

    public int Terms => Modes.Rows;

    public int Cells => Modes.Columns;

    public static Expansion Constant(double conductivity) => new(false, conductivity, new Matrix(0, 1));

    /// <summary>The cells' conductivities at the given quantiles of the variables.</summary>
    public void Evaluate(ReadOnlySpan<double> quantiles, Span<double> conductivities)
    {
        conductivities.Fill(Centre);
        AddTerms(quantiles, conductivities);
        if (IsLogNormal)
            TensorPrimitives.Exp(conductivities, conductivities);
    }

    /// <summary>Adds Σ Modes[k, cell] ξₖ for each cell.</summary>
    public void AddTerms(ReadOnlySpan<double> quantiles, Span<double> sums)
    {
        for (int k = 0; k < Terms; k++)
        {
            double xi = IsLogNormal ? Normal.InvCDF(0, 1, quantiles[k]) : UniformReach * (2 * quantiles[k] - 1);
            Vectors.AddScaled(xi, Modes.Row(k), sums);
        }
    }

    /// <summary>E σ.</summary>
    public double Mean(int cell) => IsLogNormal ? Math.Exp(Centre + SumOverTerms(cell, g => g * g) / 2) : Centre;

    /// <summary>E(σ⁻¹)⁻¹.</summary>
    public double HarmonicMean(int cell) =>
        IsLogNormal ? Math.Exp(Centre - SumOverTerms(cell, g => g * g) / 2)
        : Terms == 0 ? Centre
        : Terms == 1 && Reach(cell) > 0 ? Reach(cell) / Math.Atanh(Reach(cell) / Centre)
        : 1 / MeanReciprocalOfSum(cell);

    /// <summary>How far from its centre a uniform expansion can get.</summary>
    public double Reach(int cell) => UniformReach * SumOverTerms(cell, Math.Abs);

    private double SumOverTerms(int cell, Func<double, double> summand)
    {
        double sum = 0;
        for (int k = 0; k < Terms; k++)
            sum += summand(Modes[k, cell]);
        return sum;
    }

    // 1/σ = ∫₀^∞ e^(−tσ) dt, and E e^(−tσ) = e^(−t·Centre) Π sinh(xₖ)/xₖ with xₖ = t√3|Modes[k]|. What the product adds
    // to 1/Centre dies off fast at both ends in ln t, where the trapezoidal rule converges exponentially.
    private double MeanReciprocalOfSum(int cell)
    {
        const double step = 0.5;
        double sum = 0, growth = Math.Exp(step), lowest = Math.Max(Centre - Reach(cell), 1e-16 * Centre);
        for (double t = 0.005 / Centre; t * lowest < 30; t *= growth)
        {
            double exponent = -t * Centre, product = 1;
            for (int k = 0; k < Terms; k++)
            {
                double x = t * UniformReach * Math.Abs(Modes[k, cell]), s = x * x;
                if (x < 0.5)
                    product *= 1 + s / 6 * (1 + s / 20 * (1 + s / 42 * (1 + s / 72)));
                else
                    (exponent, product) = (exponent + x, product * (1 - Math.Exp(-2 * x)) / (2 * x));
            }

            sum += t * (product * Math.Exp(exponent) - Math.Exp(-t * Centre));
        }

        return 1 / Centre + step * sum;
    }
}
