using System.Runtime.Intrinsics;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// A SIMD register of doubles. Kernels are written once against this interface, and the JIT compiles a copy for each
/// width. Every entry sees the same operations in the same order, so the width does not change a bit of the result.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>sum += a·b. Written in place, the JIT accumulates in the sum's register and spares a move.</summary>
    static abstract void Accumulate(ref TSelf sum, TSelf a, TSelf b);

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    void Store(double* target);
}

internal unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private Vector512<double> lanes = lanes;

    public static int Count => 8;

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.lanes - b.lanes);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.lanes * b.lanes);

    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    public static void Accumulate(ref Lanes512 sum, Lanes512 a, Lanes512 b) =>
        sum.lanes = Vector512.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    public readonly void Store(double* target) => lanes.Store(target);
}

internal unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private Vector256<double> lanes = lanes;

    public static int Count => 4;

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.lanes - b.lanes);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.lanes * b.lanes);

    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    public static void Accumulate(ref Lanes256 sum, Lanes256 a, Lanes256 b) =>
        sum.lanes = Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    public readonly void Store(double* target) => lanes.Store(target);
}

internal unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private Vector128<double> lanes = lanes;

    public static int Count => 2;

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.lanes - b.lanes);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.lanes * b.lanes);

    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    public static void Accumulate(ref Lanes128 sum, Lanes128 a, Lanes128 b) =>
        sum.lanes = Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    public readonly void Store(double* target) => lanes.Store(target);
}
