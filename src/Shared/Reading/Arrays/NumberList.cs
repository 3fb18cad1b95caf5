namespace EitCluster.Reading.Arrays;

/// <summary>
/// Numbers in blocks. The list grows without copying, so it takes 8 bytes a number, and it grows only as numbers
/// arrive, so a file that merely claims to be large takes nothing.
/// </summary>
internal sealed class NumberList(string source)
{
    private const int Shift = 16, Block = 1 << Shift;

    private readonly List<double[]> blocks = [new double[16]];

    public int Count { get; private set; }

    public ref double this[int index] => ref blocks[index >> Shift][index & (Block - 1)];

    public static NumberList Of(ReadOnlySpan<double> values)
    {
        var list = new NumberList("");
        foreach (double value in values)
            list.Add(value);
        return list;
    }

    public void Add(double value)
    {
        (int block, int place) = (Count >> Shift, Count & (Block - 1));
        if (block == blocks.Count)
            blocks.Add(Count < Limits.ArrayValues ? new double[Block] : throw NumericArray.TooLarge(source));
        else if (place == blocks[block].Length)
            blocks[block] = [.. blocks[block], .. new double[place]];
        blocks[block][place] = value;
        Count++;
    }

    public void AddRange(NumberList more)
    {
        for (int k = 0; k < more.Count; k++)
            Add(more[k]);
    }

    /// <summary>Cuts the list to a length, or fills it up to that.</summary>
    public void Resize(int count, double filling = 0)
    {
        while (Count < count)
            Add(filling);
        Count = count;
    }

    public double[] ToArray()
    {
        double[] values = new double[Count];
        for (int first = 0; first < Count; first += Block)
            blocks[first >> Shift].AsSpan(0, Math.Min(Block, Count - first)).CopyTo(values.AsSpan(first));
        return values;
    }

    /// <summary>The first number that meets the condition, or −1.</summary>
    public int FindIndex(Predicate<double> condition)
    {
        for (int k = 0; k < Count; k++)
        {
            if (condition(this[k]))
                return k;
        }

        return -1;
    }
}
