namespace EitCluster.Coordinator.Runs;

internal enum ErrorSource
{
    Sampling,
    Solver,
    Mesh,
}

/// <summary>What separates a run's L from the true one, relative to ‖L‖ in the Frobenius norm.</summary>
/// <param name="Sampling">The half-width of the 95% interval.</param>
/// <param name="SfemTruncation">An error of <c>ntd_sfem</c> alone, so it never counts as dominant.</param>
internal sealed record ErrorBudget(double Sampling, double Solver, double? SfemTruncation, double? Mesh)
{
    public ErrorSource Dominant =>
        Mesh >= Math.Max(Sampling, Solver) ? ErrorSource.Mesh
        : Sampling >= Solver ? ErrorSource.Sampling
        : ErrorSource.Solver;

    public double Total => Sampling + Solver + (Mesh ?? 0);

    /// <summary>How many leading digits of L the total leaves.</summary>
    public int Digits => (int)Math.Clamp(-Math.Log10(Total), 0, 15);

    /// <summary>What would shrink the dominant error.</summary>
    public string Remedy => Dominant switch
    {
        ErrorSource.Mesh => "a smaller mesh.tolerance",
        ErrorSource.Sampling => "more samples",
        _ => "a smaller solver.tolerance",
    };
}
