using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// Cuts sets of stacks in two, through few unknowns. It tries every plane across the axes and the diagonals, and then
/// moves stacks over the best one (Fiduccia and Mattheyses 1982). A cut is judged by its unknowns over the product of
/// its sides, so it may give up some balance to pass between the dense patches of a graded mesh.
/// </summary>
internal sealed class Bisector
{
    // A shorter cut makes a front that costs less than moving stacks would.
    private const int ShortestImproved = 48;
    private const int MostPasses = 6;
    private const double LeastShare = 0.3;
    private const double FlopsToTryAll = 100_000;

    private readonly Hypergraph graph;
    private readonly int dimension;
    private readonly int[][] orders;
    private readonly int[] spare;
    private readonly bool[] isLeft;
    private readonly Net[] nets;
    private readonly int[] gains;
    private readonly int[] movedInPass;
    private readonly PriorityQueue<int, long> moves = new();
    private int pass, offers;

    public Bisector(Hypergraph graph, ElementSystem system, int kept)
    {
        this.graph = graph;
        (int stacks, dimension) = (graph.NetsOf.Count, system.Centres.Columns);
        (int A, int B, int Slope)[] directions =
        [
            .. Enumerable.Range(0, dimension).Select(a => (a, a, 0)),
            .. from a in Enumerable.Range(0, dimension)
               from b in Enumerable.Range(0, a)
               from slope in (int[])[1, -1]
               select (a, b, slope),
        ];
        orders = Array.ConvertAll(directions, direction => Along(direction.A, direction.B, direction.Slope));
        (spare, gains, movedInPass, isLeft) = (new int[stacks], new int[stacks], new int[stacks], new bool[stacks]);
        nets = new Net[graph.StacksOf.Count];
        for (int net = 0; net < nets.Length; net++)
        {
            int degree = graph.StacksOf[net].Length;
            nets[net] =
                new Net(graph.UnknownsOf[net][0] < kept || degree < 2 ? 0 : graph.UnknownsOf[net].Length, degree);
        }

        int[] Along(int a, int b, int slope)
        {
            int[] order = [.. Enumerable.Range(0, stacks)];
            double[] keys = Array.ConvertAll(
                order, s => system.Centres[system.Stacks[s], a] + slope * system.Centres[system.Stacks[s], b]);
            Array.Sort(keys, order);
            return order;
        }
    }

    /// <summary>The stacks. Each bisection rearranges a part of them.</summary>
    public int[] Order => orders[0];

    /// <summary>Returns the place in <see cref="Order"/> where the second side now starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Bisect(int start, int end)
    {
        ReadOnlySpan<int> stacks = Order.AsSpan(start..end);
        (int[] best, Cut cut) = (Order, BestPlane(stacks));
        foreach (int[] order in orders.AsSpan(1, (cut.Cost < ShortestImproved / 2 ? dimension : orders.Length) - 1))
        {
            if (BestPlane(order.AsSpan(start..end)) is var other && other.IsBetterThan(cut))
                (best, cut) = (order, other);
        }

        // The best plane is seldom the best once improved, and a large front repays finding that out.
        if (Math.Pow(cut.Cost, 3) > FlopsToTryAll * stacks.Length)
        {
            Cut improved = new(int.MaxValue, 0, 0);
            foreach (int[] order in orders)
            {
                Cut plane = BestPlane(order.AsSpan(start..end)), other = Improved(order.AsSpan(start..end), plane);
                Forget(stacks, separate: false);
                if (other.IsBetterThan(improved))
                    (best, cut, improved) = (order, plane, other);
            }
        }

        cut = Improved(best.AsSpan(start..end), cut);
        Forget(stacks, separate: true);
        foreach (int[] order in orders)
        {
            (int left, int right) = (0, cut.Left);
            foreach (int stack in order.AsSpan(start..end))
                spare[isLeft[stack] ? left++ : right++] = stack;
            Array.Copy(spare, 0, order, start, end - start);
        }

        return start + cut.Left;
    }

    /// <summary>Puts the stacks on the sides of a plane, and moves them while that helps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cut Improved(ReadOnlySpan<int> order, Cut cut)
    {
        foreach (int stack in order)
            isLeft[stack] = false;
        foreach (int stack in order[..cut.Left])
            Move(stack);
        for (int passes = 0; passes < MostPasses && cut.Cost >= ShortestImproved; passes++)
        {
            if (cut == (cut = Pass(order, cut)))
                break;
        }

        return cut;
    }

    /// <param name="separate">The nets that are now cut become a separator, and cost nothing from here on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forget(ReadOnlySpan<int> stacks, bool separate)
    {
        foreach (int stack in stacks)
        {
            foreach (int net in graph.NetsOf[stack])
                nets[net] = new Net(separate && nets[net].IsCut ? 0 : nets[net].Cost, nets[net].Degree);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cut BestPlane(ReadOnlySpan<int> order)
    {
        (Cut best, int cost, int least) = (new Cut(int.MaxValue, 0, 0), 0, Cut.LeastSide(order.Length));
        (int[] starts, int[] items, Net[] all) = (graph.NetsOf.Starts, graph.NetsOf.Items, nets);
        for (int left = 1; left <= order.Length; left++)
        {
            for (int k = starts[order[left - 1]], end = starts[order[left - 1] + 1]; k < end; k++)
            {
                // Without branches. A net that costs anything lies wholly in this set, and so ends at zero again.
                ref Net net = ref all[items[k]];
                int count = net.OnLeft + 1, isOpen = count < net.Degree ? 1 : 0;
                cost += net.Cost * (isOpen - (count > 1 ? 1 : 0));
                net.OnLeft = count & -(isOpen & (net.Cost > 0 ? 1 : 0));
            }

            var cut = new Cut(cost, left, order.Length - left);
            if (left >= least && cut.Right >= least && cut.IsBetterThan(best))
                best = cut;
        }

        return best;
    }

    /// <summary>
    /// Moves each stack at most once, the most gainful first, and goes back to the best cut on the way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cut Pass(ReadOnlySpan<int> stacks, Cut best)
    {
        pass++;
        moves.Clear();
        foreach (int stack in stacks)
        {
            bool touchesCut = false;
            foreach (int net in graph.NetsOf[stack])
                touchesCut |= nets[net].IsCut;
            gains[stack] = int.MinValue;
            if (touchesCut)
                Offer(stack);
        }

        (Cut cut, int made, int kept, int patience) = (best, 0, 0, 20 + moves.Count / 2);
        while (made - kept < patience && moves.TryDequeue(out int stack, out long priority))
        {
            int step = isLeft[stack] ? -1 : 1;
            var next = new Cut(cut.Cost - gains[stack], cut.Left + step, cut.Right - step);
            if (movedInPass[stack] == pass || priority >> 32 != -gains[stack] || !next.IsBalanced)
                continue;
            (cut, movedInPass[stack], spare[made++]) = (next, pass, stack);
            Move(stack);
            foreach (int net in graph.NetsOf[stack])
            {
                int arrived = nets[net].On(isLeft[stack]);
                if (nets[net].Cost == 0 || (arrived > 2 && nets[net].Degree - arrived > 1))
                    continue;
                foreach (int neighbour in graph.StacksOf[net])
                    Offer(neighbour);
            }

            if (cut.IsBetterThan(best))
                (best, kept) = (cut, made);
        }

        while (made > kept)
            Move(spare[--made]);
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int stack)
    {
        if (movedInPass[stack] == pass)
            return;
        int gain = 0;
        foreach (int net in graph.NetsOf[stack])
        {
            int beside = nets[net].On(isLeft[stack]);
            gain += beside == 1 ? nets[net].Cost : beside == nets[net].Degree ? -nets[net].Cost : 0;
        }

        // Among equal gains the latest goes first, which moves whole patches across.
        if (gain != gains[stack])
            moves.Enqueue(stack, ((long)-(gains[stack] = gain) << 32) + (uint)~offers++);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int stack)
    {
        isLeft[stack] = !isLeft[stack];
        foreach (int net in graph.NetsOf[stack])
            nets[net].OnLeft += isLeft[stack] ? 1 : -1;
    }

    /// <param name="Cost">What cutting it adds: its unknowns, or 0 if they are kept or in an earlier separator.</param>
    /// <param name="Degree">The number of its stacks.</param>
    private record struct Net(int Cost, int Degree)
    {
        public int OnLeft;

        public readonly bool IsCut
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Cost > 0 & OnLeft > 0 & OnLeft < Degree;
        }

        public readonly int On(bool left) => left ? OnLeft : Degree - OnLeft;
    }

    private readonly record struct Cut(int Cost, int Left, int Right)
    {
        public bool IsBalanced => Math.Min(Left, Right) >= LeastSide(Left + Right);

        public static int LeastSide(int stacks) => Math.Max(1, (int)(LeastShare * stacks) - 2);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsBetterThan(Cut other) =>
            (Cost + 0.1) * other.Left * other.Right < (other.Cost + 0.1) * Left * Right;
    }
}
