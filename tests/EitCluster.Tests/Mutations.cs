using EitCluster.Reading.Arrays;

namespace EitCluster.Tests;

/// <summary>Damages a sound file in seeded ways, to show that its reader ends in a result or a clear error.</summary>
internal static class Mutations
{
    private const int MemoryCap = 64 << 20;

    public static void EndInResultOrClearError(byte[] sound, int count, string fileName, Action<byte[]> read)
    {
        read(sound);
        int refused = 0;
        for (int seed = 0; seed < count; seed++)
        {
            switch (Record.Exception(() => read(Mutated(sound, new Random(seed)))))
            {
                case InputException refusal:
                    Assert.Contains(fileName, refusal.Message);
                    refused++;
                    break;
                case { } crash:
                    Assert.Fail($"Seed {seed}: {crash}");
                    break;
            }
        }

        // Were all accepted or all refused, the mutations would not be reaching the checks.
        Assert.InRange(refused, 1, count - 1);
    }

    /// <summary>
    /// The same for an array file. The library that reads HDF5 believes a damaged length, so the file that asks for the
    /// most memory, if that is much, is also given to <c>eit</c> with a cap on its heap.
    /// </summary>
    public static async Task EndInResultOrClearErrorUnderMemoryCap(
        byte[] sound, int count, string name, string variable)
    {
        (long Bytes, byte[] File) greediest = default;
        EndInResultOrClearError(sound, count, name, bytes =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                ArrayFile.Decode(bytes, name, variable == "" ? null : variable);
            }
            finally
            {
                long taken = GC.GetAllocatedBytesForCurrentThread() - before;
                greediest = taken > greediest.Bytes ? (taken, bytes) : greediest;
            }
        });
        if (greediest.Bytes < MemoryCap)
            return;

        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder[name], greediest.File);
        using var eit = Command.Product(
            "eit",
            ["check", $"{folder[name]}:{variable}"],
            start => start.Environment["DOTNET_GCHeapHardLimit"] = $"{MemoryCap:X}");
        await eit.ExitsWith(ExitCode.BadInput);
    }

    /// <summary>Fails if reading a small file allocates more than a few of the readers' blocks.</summary>
    public static void WithinMemory(Action read)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            read();
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MemoryCap);
        }
    }

    private static byte[] Mutated(byte[] sound, Random random)
    {
        ReadOnlySpan<byte> telling = "0123456789-+.,;eE\"'[]{}=# \t\n\0\u0001\u007F"u8;
        List<byte> bytes = [.. sound];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = Math.Min(random.Next(1, 24), bytes.Count - at);
            switch (random.Next(12))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]);
                    break;
                case 3 or 4:
                    bytes.Insert(at, telling[random.Next(telling.Length)]);
                    break;
                case 5 or 6 or 7:
                    bytes[at] = telling[random.Next(telling.Length)];
                    break;
                case 8:
                    bytes[at] = 0xFF;
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }

        return [.. bytes];
    }
}
