namespace EitCluster.Tests;

/// <summary>Damages a sound file in seeded ways, to show that its reader ends in a result or a clear error.</summary>
internal static class Mutations
{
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
