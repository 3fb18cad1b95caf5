using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>Zeroed doubles that start on a cache line: a 512-bit load across two lines costs twice as much.</summary>
internal sealed class AlignedBuffer
{
    private const int CacheLine = 64;

    private readonly double[] array;
    private readonly int start;

    public unsafe AlignedBuffer(int length)
    {
        array = Pages.Zeroed<double>(checked(length + CacheLine / sizeof(double)), pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref array[0]) & (CacheLine - 1)) / sizeof(double);
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span => array.AsSpan(start, Length);

    /// <summary>For <c>fixed</c>, which keeps the buffer alive while a pointer into it is in use.</summary>
    public ref double GetPinnableReference() => ref array[start];
}
