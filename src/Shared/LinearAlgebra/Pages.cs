using System.Runtime.InteropServices;

namespace EitCluster.LinearAlgebra;

/// <summary>
/// Large arrays, with advice to Linux on their pages. It faults fresh memory in 4 kB at a time, and twice if a page is
/// read before it is written, which took a quarter of a 3-D set-up. A kernel may refuse, and only time is lost.
/// </summary>
internal static unsafe partial class Pages
{
    private const int HugePage = 2 << 20, AdviseHugePages = 14, AdvisePopulateWrite = 23;

    /// <summary>Smaller arrays come from memory that the collector has used before.</summary>
    private const int LeastFresh = 85_000;

    /// <summary>An array whose pages are all mapped at once.</summary>
    public static T[] Zeroed<T>(int length, bool pinned = false)
        where T : unmanaged
    {
        T[] array = pinned ? GC.AllocateArray<T>(length, pinned) : new T[length];
        if ((long)length * sizeof(T) >= LeastFresh)
            Advise(array, Environment.SystemPageSize, AdvisePopulateWrite);
        return array;
    }

    /// <summary>An array that is not cleared, for a download to fill. A large one gets huge pages.</summary>
    public static T[] Unfilled<T>(int length)
        where T : unmanaged
    {
        bool isLarge = (long)length * sizeof(T) >= 2 * HugePage;
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: isLarge);
        if (isLarge)
            Advise(array, HugePage, AdviseHugePages);
        return array;
    }

    private static void Advise<T>(T[] array, int page, int advice)
        where T : unmanaged
    {
        fixed (T* first = array)
        {
            nint start = ((nint)first + page - 1) & -page, end = (nint)(first + array.Length) & -page;
            if (OperatingSystem.IsLinux() && end > start)
                _ = Advise(start, (nuint)(end - start), advice);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);
}
