using System.Runtime.InteropServices;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Bench.Speed;

/// <summary>The system's OpenBLAS on one thread, at our own vector width: the yardstick for dense arithmetic.</summary>
internal static unsafe class OpenBlas
{
    private const int Order = 1_000, RowMajor = 101, AsItIs = 111;

    private static readonly nint Library = Load();

    public static bool IsInstalled => Library != 0;

    /// <summary>Seconds for one floating-point operation of a large <c>dgemm</c>.</summary>
    public static double SecondsPerFlop()
    {
        var dgemm = (delegate* unmanaged<
            int, int, int, int, int, int, double, double*, int, double*, int, double, double*, int, void>)
            NativeLibrary.GetExport(Library, "cblas_dgemm");
        Matrix a = Matrix.Create(Order, Order, (i, j) => 1.0 / (1 + i + j)), c = new(Order, Order);
        return Clock.SecondsEach(() =>
        {
            fixed (double* x = a.Values, y = c.Values)
                dgemm(RowMajor, AsItIs, AsItIs, Order, Order, Order, 1, x, Order, x, Order, 0, y, Order);
        }) / (2 * Math.Pow(Order, 3));
    }

    // OpenBLAS falls back to a slow kernel on a processor newer than itself, and reads only the C library's variables.
    private static nint Load()
    {
        if (!OperatingSystem.IsLinux())
            return 0;
        var setenv = (delegate* unmanaged<byte*, byte*, int, int>)
            NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "setenv");
        fixed (byte* core = "OPENBLAS_CORETYPE"u8, kind = Tile.VectorBits == 512 ? "SkylakeX"u8 : "Haswell"u8)
        fixed (byte* threads = "OPENBLAS_NUM_THREADS"u8, one = "1"u8)
            _ = setenv(core, kind, 1) + setenv(threads, one, 1);
        return NativeLibrary.TryLoad("libopenblas.so.0", out nint library) ? library : 0;
    }
}
