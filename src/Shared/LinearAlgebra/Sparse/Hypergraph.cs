using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>Lists of numbers, one after another in one array.</summary>
internal sealed record Lists(int[] Starts, int[] Items)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Items.AsSpan(Starts[list], Starts[list + 1] - Starts[list]);
    }

    /// <summary>For each number below the count, the lists that hold it, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lists Transposed(int count)
    {
        int[] starts = new int[count + 1], lists = new int[Items.Length];
        foreach (int item in Items)
            starts[item]++;
        for (int item = 1; item <= count; item++)
            starts[item] += starts[item - 1];
        for (int list = Count - 1; list >= 0; list--)
        {
            foreach (int item in this[list])
                lists[--starts[item]] = list;
        }

        return new Lists(starts, lists);
    }
}

/// <summary>
/// What an ordering needs of an <see cref="ElementSystem"/>: its stacks of elements, joined by nets. A net is all the
/// unknowns that lie in exactly the same stacks, such as those inside one edge, so a high order costs nothing here.
/// </summary>
internal sealed class Hypergraph
{
    /// <param name="stacks">How many to take, from the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Hypergraph(ElementSystem system, int stacks, int kept)
    {
        // Partition refinement: each stack splits from every class the unknowns that it holds.
        int[] netOf = new int[system.Unknowns];
        netOf.AsSpan(0, kept).Fill(1);
        List<(int Stack, int Part)> splits = [(-1, 0), (-1, 0)];
        for (int stack = 0; stack < stacks; stack++)
        {
            foreach (int unknown in system.UnknownsOf(system.Stacks[stack]))
            {
                if (splits[netOf[unknown]].Stack != stack)
                {
                    splits[netOf[unknown]] = (stack, splits.Count);
                    splits.Add((-1, 0));
                }

                netOf[unknown] = splits[netOf[unknown]].Part;
            }
        }

        int[] numbersFromOne = new int[splits.Count];
        int nets = 0;
        foreach (ref int net in netOf.AsSpan())
            net = (numbersFromOne[net] == 0 ? numbersFromOne[net] = ++nets : numbersFromOne[net]) - 1;
        UnknownsOf = new Lists([.. Enumerable.Range(0, netOf.Length + 1)], netOf).Transposed(nets);

        int[] starts = new int[stacks + 1];
        List<int> items = [];
        for (int stack = 0; stack < stacks; starts[++stack] = items.Count)
        {
            foreach (int unknown in system.UnknownsOf(system.Stacks[stack]))
            {
                if (UnknownsOf[netOf[unknown]][0] == unknown)
                    items.Add(netOf[unknown]);
            }
        }

        NetsOf = new Lists(starts, [.. items]);
        StacksOf = NetsOf.Transposed(nets);
    }

    public Lists NetsOf { get; }

    public Lists StacksOf { get; }

    public Lists UnknownsOf { get; }
}
