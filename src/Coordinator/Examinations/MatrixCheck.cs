using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;

namespace EitCluster.Coordinator.Examinations;

/// <summary>Recognises matrices that are not L in the basis that detection expects.</summary>
internal static class MatrixCheck
{
    private const string Basis = "sin γ, cos γ, sin 2γ, cos 2γ, …";

    public static void RequireSquareAndComplete(Matrix matrix, string source)
    {
        if (matrix.Rows != matrix.Columns || matrix.Rows == 0)
        {
            string advice = Math.Abs(matrix.Rows - matrix.Columns) == 1
                ? "If one row or column holds labels, remove it."
                : "Voltages from electrodes go in a measurement file: see \"eit detect --help\".";
            throw new InputException(
                $"{source}: the matrix is {matrix.Rows}×{matrix.Columns}, but L is square. {advice}");
        }

        const int MostRows = 2 * Limits.Frequencies;
        if (matrix.Rows > MostRows)
            throw new InputException($"{source}: {matrix.Rows:N0} rows are over the limit of {MostRows:N0} currents.");

        int bad = Array.FindIndex(matrix.Values, value => !(Math.Abs(value) <= Limits.Magnitude));
        if (bad < 0)
            return;
        string place = $"{source}: row {bad / matrix.Columns + 1}, column {bad % matrix.Columns + 1}";
        throw new InputException(double.IsNaN(matrix.Values[bad])
            ? $"{place} is missing or NaN. A matrix must be complete; only a measurement file may have gaps."
            : $"{place} is beyond the limit of ±{Limits.Magnitude:0e0}.");
    }

    /// <summary>T, for a matrix of Fourier currents.</summary>
    public static int Frequencies(Matrix matrix, string source) => matrix.Rows % 2 == 0
        ? matrix.Rows / 2
        : throw new InputException(
            $"{source}: the matrix is {matrix.Rows}×{matrix.Rows}, but the currents {Basis} come in pairs. Remove the "
            + "row and column of the constant, or of labels. For another basis, name its study with --study.");

    /// <summary>The matrix itself or, if it is plainly Λ(σ), its difference from the background's.</summary>
    public static Matrix AsDifference(Matrix matrix, IBackground background, string source, Action<string> warn)
    {
        // Fine current patterns barely reach an inclusion, so on them Λ(σ) is Λ(σ₀) and L is nothing.
        Matrix map = background.Map;
        int n = matrix.Rows;
        double[] ratios = [.. Enumerable.Range(n / 2, n - n / 2).Select(i => matrix[i, i] / map[i, i]).Order()];
        double typical = ratios[ratios.Length / 2];
        if (Math.Abs(typical - 1) < 0.2)
        {
            warn($"{source} looks like Λ itself, not the difference L = Λ(σ) − Λ(σ₀), so Λ(σ₀) was subtracted. "
                + "Errors of the model cancel only if you subtract your own Λ(σ₀).");
            return matrix - map;
        }

        if (background is not DiskBackground || n < 8)
            return matrix;
        if (ratios[0] > 0 && ratios[^1] < 1.5 * ratios[0])
        {
            warn($"{source} looks like Λ itself, not the difference L = Λ(σ) − Λ(σ₀), of a body with {1 / typical:G3} "
                + "times the background conductivity assumed here. Subtract its Λ(σ₀), or the images mean nothing.");
        }
        else if (LooksLikeTwoBlocks(matrix))
        {
            warn($"{source} seems to hold all sines and then all cosines. The order must be {Basis}");
        }

        return matrix;
    }

    /// <summary>A clear signal that no inclusion could have caused is most likely in other units.</summary>
    public static void WarnIfUnexplained(DetectionResult detection, string source, Action<string> warn)
    {
        if (detection.Spectrum is { Norm: > 0, Floor: < 0.01 } && !(detection.Fit.Explained > 0.5))
        {
            warn($"{source} stands well above its noise, but inclusions explain less than half of it. Check its units, "
                + "its domain and its basis: each current must have norm 1 on the boundary.");
        }
    }

    /// <summary>The diagonal falls with the frequency, so it should not start afresh half way down.</summary>
    private static bool LooksLikeTwoBlocks(Matrix matrix)
    {
        int half = matrix.Rows / 2;
        double restart = Math.Abs(matrix[half, half]);
        return restart > 0.2 * Math.Abs(matrix[0, 0]) && restart > 10 * Math.Abs(matrix[half - 1, half - 1]);
    }
}
