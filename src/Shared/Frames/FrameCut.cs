using EitCluster.Reading.Arrays;

namespace EitCluster.Frames;

/// <summary>One way to cut an array into frames: value k of frame f is stored at f·Stride + Offsets[k].</summary>
/// <param name="Offsets">Injection by injection, with or without the values on driven electrodes.</param>
/// <param name="Remark">What a user should be told of it; null for the expected way.</param>
internal sealed record FrameCut(NumericArray Array, int Count, int Stride, int[] Offsets, string? Remark)
{
    /// <summary>A time and a number may stand beside each frame.</summary>
    private const int MostLabels = 2;

    /// <summary>Every way that the array's shape allows, the customary one first.</summary>
    public static List<FrameCut> All(NumericArray array, MeasurementProtocol protocol)
    {
        List<FrameCut> cuts = [.. Exact(array, protocol)];
        foreach ((int[] shape, Func<NumericArray> build) in array.WithGaps)
        {
            // Most files with a separator after each row have no dead channel, and are not worth a copy.
            if ((cuts.Count == 0 || shape[0] > array.Shape[0]) && Exact(array with { Shape = shape }, protocol).Any())
            {
                const string gaps = "has empty rows or columns, which were read as missing values";
                cuts.AddRange(Exact(build(), protocol).Select(cut => cut.Remarking(gaps)));
            }
        }

        return array.Shape.Length == 2 ? [.. cuts, .. Labelled(array, protocol)] : cuts;
    }

    private FrameCut Remarking(string remark) =>
        this with { Remark = Remark is null ? remark : $"{remark}. It {Remark}" };

    private static IEnumerable<FrameCut> Exact(NumericArray array, MeasurementProtocol protocol) =>
        array.Shape.Length switch
        {
            2 => [.. Pages(array, protocol), .. Vectors(array, protocol), .. Joined(array, protocol)],
            3 => Stacked(array, protocol),
            _ => [],
        };

    /// <summary>Matrices of measurements × injections: one, or several under or beside each other.</summary>
    private static IEnumerable<FrameCut> Pages(NumericArray array, MeasurementProtocol protocol) =>
        (from down in (int[])[0, 1]
         from rows in protocol.ValuesPerInjection
         let sizes = (int[])[down == 0 ? rows : protocol.Injections, down == 0 ? protocol.Injections : rows]
         from along in (int[])[0, 1]
         where array.Shape[1 - along] == sizes[1 - along] && array.Shape[along] % sizes[along] == 0
         let count = array.Shape[along] / sizes[along]
         where count > 1 || along == 0
         let cut = Page(array, count, sizes[along] * array.Strides[along], rows, down, 1 - down, protocol)
         select count == 1
             ? cut
             : cut.Remarking($"was read as {count:N0} frames, one {(along == 0 ? "under" : "beside")} another"))
        .OrderBy(cut => cut.Count);

    /// <summary>The custom is to stack along the slowest axis: NumPy's first and MATLAB's last.</summary>
    private static IEnumerable<FrameCut> Stacked(NumericArray array, MeasurementProtocol protocol)
    {
        (int Axis, FrameCut Cut)[] cuts =
        [
            .. from transposed in (bool[])[false, true]
               from axis in array.ColumnMajor ? (int[])[2, 0, 1] : [0, 2, 1]
               let first = axis == 0 ? 1 : 0
               let second = axis == 2 ? 1 : 2
               let down = transposed ? second : first
               let across = transposed ? first : second
               where protocol.ValuesPerInjection.Contains(array.Shape[down])
                   && array.Shape[across] == protocol.Injections
               select (axis,
                   Page(array, array.Shape[axis], array.Strides[axis], array.Shape[down], down, across, protocol)),
        ];
        return cuts.Select(each => cuts.All(other => other.Axis == each.Axis) ? each.Cut : each.Cut.Remarking(
            $"is {array.ShapeText}, and was cut into frames along axis {each.Axis + 1}, which fits best"));
    }

    private static FrameCut Page(
        NumericArray array, int count, int stride, int rows, int down, int across, MeasurementProtocol protocol) => new(
        array,
        count,
        stride,
        Grid(rows, protocol.Injections, array.Strides[down], array.Strides[across]),
        down < across ? null : "is transposed, and was read as injections × measurements");

    /// <summary>A frame to each column or to each row, after some labels.</summary>
    private static IEnumerable<FrameCut> Vectors(
        NumericArray array, MeasurementProtocol protocol, int before = 0, int after = 0) =>
        from along in (int[])[0, 1]
        let length = array.Shape[along] - before - after
        where protocol.FrameLengths.Contains(length)
        let step = array.Strides[along]
        let whole = new FrameCut(array, array.Shape[1 - along], array.Strides[1 - along], [], null)
        where Enumerable.Range(0, array.Shape[along])
            .All(k => (k >= before && k < before + length) || whole.Rises(k * step))
        from cut in whole.Listed(length, before * step, step, protocol)
        let kind = along == 0 ? "column" : "row"
        select before + after > 0 ? cut.Remarking($"has {before + after} more than a frame's {length} values in each "
                + $"{kind}; the {(before > 0 ? "first" : "last")} {(before + after > 1 ? "two were" : "was")} taken "
                + "for a time, a number or a header, and left out")
            : whole.Count == length
                ? cut.Remarking($"is square, and was read with a frame to each {kind}, which fits best")
            : cut;

    private static IEnumerable<FrameCut> Labelled(NumericArray array, MeasurementProtocol protocol) =>
        Enumerable.Range(1, MostLabels)
            .SelectMany(
                labels => Vectors(array, protocol, before: labels).Concat(Vectors(array, protocol, after: labels)));

    /// <summary>Frames end to end in one vector.</summary>
    private static IEnumerable<FrameCut> Joined(NumericArray array, MeasurementProtocol protocol) =>
        from length in protocol.FrameLengths
        let size = NumericArray.Size(array.Shape)
        where array.Shape.Contains(1) && size > length && size % length == 0
        from cut in new FrameCut(array, size / length, length, [], null).Listed(length, 0, 1, protocol)
        select cut.Remarking($"was read as {size / length:N0} frames of {length} values, end to end");

    /// <summary>A vector lists each injection's values in turn or, by mistake, each measurement's.</summary>
    private IEnumerable<FrameCut> Listed(int length, int first, int step, MeasurementProtocol protocol)
    {
        yield return this with { Offsets = [.. Enumerable.Range(0, length).Select(k => first + k * step)] };
        int injections = protocol.Injections;
        if (length == protocol.Channels * injections)
        {
            yield return this with
            {
                Offsets = [.. Grid(protocol.Channels, injections, injections * step, step).Select(k => first + k)],
                Remark = "is transposed, in the order injections × measurements (stored row by row, not column by "
                    + "column); it was read in that order",
            };
        }
    }

    private bool Rises(int offset) => Enumerable.Range(1, Count - 1)
        .All(frame => Array.Real[frame * Stride + offset] >= Array.Real[(frame - 1) * Stride + offset]);

    private static int[] Grid(int rows, int columns, int down, int across) =>
        [.. Enumerable.Range(0, rows * columns).Select(k => k % rows * down + k / rows * across)];
}
