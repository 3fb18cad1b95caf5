namespace EitCluster.Sampling;

/// <summary>
/// One endless sequence of points in the unit cube, fixed by a seed, a replicate number and the number of variables.
/// Immutable and shared by all threads: a point depends on its index alone, never on what was drawn before.
/// </summary>
internal interface IPointSequence
{
    /// <param name="index">From 0, and below <see cref="Limits.Samples"/>.</param>
    /// <param name="point">Receives one number strictly inside (0, 1) per variable.</param>
    void Draw(long index, Span<double> point);
}
