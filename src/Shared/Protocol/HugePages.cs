using System.Runtime.InteropServices;

namespace EitCluster.Protocol;

/// <summary>Faulting fresh memory in 4 kB at a time takes nearly as long as receiving its contents over TLS.</summary>
internal static unsafe partial class HugePages
{
    private const int Size = 2 << 20, AdviseHugePages = 14;

    /// <summary>An array that is not cleared, and that Linux is asked to back with huge pages if it is large.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        bool isLarge = (long)length * sizeof(T) >= 2 * Size;
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: isLarge);
        if (isLarge && OperatingSystem.IsLinux())
        {
            fixed (T* first = array)
            {
                nint start = ((nint)first + Size - 1) & -Size, end = (nint)(first + length) & -Size;

                // It is only advice: a kernel that refuses it gives ordinary pages.
                _ = Advise(start, (nuint)(end - start), AdviseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);
}
