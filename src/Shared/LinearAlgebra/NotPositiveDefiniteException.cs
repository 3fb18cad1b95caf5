namespace EitCluster.LinearAlgebra;

/// <summary>A Cholesky factorisation met a pivot that is not a positive finite number.</summary>
internal sealed class NotPositiveDefiniteException() : ArithmeticException(
    "A matrix is not positive definite to working precision. The conductivities may differ by too large a factor.");
