namespace EitCluster.Forward;

/// <summary>
/// Everything a worker needs to turn a random point into that sample's L = Λ(σ) − Λ(σ₀). Immutable, and shared by all
/// threads.
/// </summary>
internal interface IForwardModel
{
    int Currents { get; }

    /// <summary>The number of independent random variables; 0 when every conductivity is constant.</summary>
    int Variables { get; }

    /// <summary>Floating-point operations per sample with all currents in one block, counted and never timed.</summary>
    double FlopsPerSample { get; }

    /// <summary>
    /// How many numbers a solver of the first block writes after its entries of L, to be averaged too.
    /// </summary>
    int Extras => 0;

    ISampleSolver CreateSolver(CurrentBlock block);
}

/// <summary>One thread's workspace for one block of currents. It allocates nothing per sample.</summary>
internal interface ISampleSolver
{
    /// <param name="point">One number strictly inside (0, 1) per random variable.</param>
    /// <param name="entries">Receives the block's <see cref="CurrentBlock.Entries"/> entries of L.</param>
    void Solve(ReadOnlySpan<double> point, Span<double> entries);
}

/// <summary>A solver that shares work among several points. Each gets the bits that it would get alone.</summary>
internal interface IBatchSolver : ISampleSolver
{
    const int Size = 4;

    /// <param name="points"><see cref="Size"/> of them.</param>
    void Begin(double[][] points);

    /// <summary>Solves one of the points that were last begun.</summary>
    void Finish(int index, Span<double> entries);
}
