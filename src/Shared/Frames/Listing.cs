namespace EitCluster.Frames;

/// <summary>One order in which a frame may list each injection's measurements.</summary>
/// <param name="Name">Completes "the values are in …".</param>
/// <param name="Kind">Null for an order that no instrument means, which is refused and not read.</param>
/// <param name="Places">For each value in turn, its index in measurements × injections; −1 if it has none.</param>
internal sealed record Listing(string Name, ValueOrder? Kind, int[] Places)
{
    /// <summary>The orders of a frame of so many values, the fixed one first.</summary>
    public static List<Listing> All(MeasurementProtocol protocol, int length)
    {
        (int channels, int injections) = (protocol.Channels, protocol.Injections);
        bool whole = length == channels * injections;
        int[] Round(int start, int way) =>
            [.. Enumerable.Range(0, channels).Select(k => ((start + way * k) % channels + channels) % channels)];
        Listing Of(string name, ValueOrder? kind, Func<int, IEnumerable<int>> sequence) => new(name, kind,
        [
            .. Enumerable.Range(0, injections).SelectMany(j => sequence(j)
                .Where(m => whole || !protocol.IsDriven(m, j)).Select(m => m < 0 ? -1 : m * injections + j)),
        ]);

        // The values off the driven electrodes in one order, in the places that another order has for them.
        int[] Poured(int j, int[] values, int[] places)
        {
            Queue<int> next = new(values.Where(m => !protocol.IsDriven(m, j)));
            return [.. places.Select(m => protocol.IsDriven(m, j) ? -1 : next.Dequeue())];
        }

        List<Listing> all = [Of("fixed order", ValueOrder.Fixed, _ => Round(0, 1))];
        if (protocol.Ends() is { } ends)
        {
            const string rotating = "rotating order (each injection starts at its own electrodes)";
            Func<int, int>[] starts =
            [
                j => ends[j].Source, j => ends[j].Sink + 1, j => ends[j].Source + 1, j => ends[j].Sink,
                j => ends[j].Source + 2, j => ends[j].Source - 1,
            ];
            all.AddRange(starts.Select(start => Of(rotating, ValueOrder.Rotating, j => Round(start(j), 1))));
            if (whole)
            {
                all.Add(Of("rotating order, in the places that fixed order leaves off the driven electrodes",
                    ValueOrder.Rotating, j => Poured(j, Round(starts[0](j), 1), Round(0, 1))));
                all.Add(Of("fixed order, in the places that rotating order leaves off the driven electrodes",
                    ValueOrder.Fixed, j => Poured(j, Round(0, 1), Round(starts[0](j), 1))));
                all.Add(Of("fixed order, spread over a matrix as if they were in rotating order", ValueOrder.Fixed, j =>
                    Round(0, 1).Select(m => (m - starts[0](j) + channels) % channels)
                        .Select(k => Poured(j, Round(0, 1), Round(starts[0](j), 1))[k])));
            }

            all.AddRange(
                starts.Select(start => Of("a rotating order that runs backwards", null, j => Round(start(j), -1))));
        }

        all.Add(Of("reversed order", null, _ => Round(-1, -1)));
        all.AddRange(((int[])[1, -1, 2, -2, channels / 2]).Select(shift => Of(
            $"an order that is shifted by {Math.Abs(shift)}, as they are if the currents or the pattern are transposed",
            null, _ => Round(shift, 1))));
        return [.. all.Where((listing, k) => !all[..k].Any(earlier => earlier.Places.SequenceEqual(listing.Places)))];
    }
}
