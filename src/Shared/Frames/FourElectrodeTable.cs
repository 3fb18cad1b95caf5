using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Frames;

/// <summary>
/// Readings as a table: current enters A and leaves B, and the value is the voltage from M to N per unit of current.
/// Each further column is a frame.
/// </summary>
internal sealed class FourElectrodeTable(StoredArray stored, int[] ends, int[] frames)
{
    private static readonly string[] Names = ["a", "b", "m", "n"];

    private readonly NumericArray table = stored.Array;

    /// <summary>Null for any other array: no voltages are four columns of small whole numbers.</summary>
    public static FourElectrodeTable? Of(StoredArray stored, int electrodes)
    {
        NumericArray table = stored.Array;
        if (stored.Device is not null || table.Shape is not [> 5 and var rows, >= 5 and var columns])
            return null;
        string[] header = [.. table.Header.Select(name => name.Trim().ToLowerInvariant())];
        bool named = Names.All(header.Contains);
        int[] ends = named ? [.. Names.Select(name => Array.IndexOf(header, name))] : [0, 1, 2, 3];
        bool IsReading(int row) =>
            ends.All(end => table[row, end] is >= 0 and <= Limits.Electrodes and var l && double.IsInteger(l))
            && table[row, ends[0]] != table[row, ends[1]] && table[row, ends[2]] != table[row, ends[3]];
        if (!Enumerable.Range(0, rows).All(IsReading))
            return null;

        foreach (int row in Enumerable.Range(0, rows)
            .Where(row => ends.Any(end => table[row, end] < 1 || table[row, end] > electrodes)))
        {
            throw new InputException($"{stored.Source}: reading {row + 1} uses the electrodes "
                + $"{string.Join(", ", ends.Select(end => table[row, end]))}, "
                + $"but they are numbered 1 to {electrodes}.");
        }

        int[] frames = [.. Enumerable.Range(0, columns).Except(ends)];
        bool unlike = header.Length > 0
            && frames.Select(k => header[k].TrimEnd("0123456789".ToCharArray())).Distinct().Count() > 1;
        return !unlike ? new FourElectrodeTable(stored, ends, frames) : throw new InputException(
            $"{stored.Source}: besides A, B, M and N it has the columns "
                + $"{string.Join(", ", frames.Take(9).Select(k => header[k]))}. "
            + "Keep only the voltage per unit of current.");
    }

    /// <summary>Every pair that injects and every pair that measures, in the order met.</summary>
    public static (Matrix Currents, Matrix Pattern) Patterns(IEnumerable<FourElectrodeTable> tables, int electrodes)
    {
        Matrix Distinct(int first) => MeasurementProtocol.Pairs(electrodes, tables
            .SelectMany(each => Enumerable.Range(0, each.table.Shape[0]).Select(row => each.Pair(row, first)))
            .DistinctBy(pair => (Math.Min(pair.Plus, pair.Minus), Math.Max(pair.Plus, pair.Minus))));
        return (Distinct(0), Distinct(2));
    }

    public StoredArray AsFrames(MeasurementProtocol protocol, Action<string> warn)
    {
        (var injections, var channels) = (Columns(protocol.Currents), Columns(protocol.Pattern));
        int length = protocol.FrameLengths[0], rows = table.Shape[0];
        NumericArray.CheckedShape([frames.Length, length], stored.Source);
        (int Place, double Factor)[] places = [.. Enumerable.Range(0, rows).Select(row =>
            injections.TryGetValue(Pair(row, 0), out var j) && channels.TryGetValue(Pair(row, 2), out var m)
                ? (j.Column * protocol.Channels + m.Column, j.Weight * m.Weight)
                : throw new InputException($"{stored.Source}: reading {row + 1} is none of those that the protocol "
                    + "has. A table of readings needs no currents, pattern or skip: leave them out."))];
        Dictionary<int, int> repeats = places.CountBy(each => each.Place).ToDictionary();
        if (repeats.Count < rows)
            warn($"{stored.Source} repeats {rows - repeats.Count:N0} readings, which were averaged.");

        NumberList Spread(NumberList part)
        {
            (NumericArray from, var values) = (table with { Real = part }, new NumberList(stored.Source));
            for (int k = 0; k < frames.Length * length; k++)
                values.Add(repeats.ContainsKey(k % length) ? 0 : double.NaN);
            foreach ((int row, (int place, double factor)) in places.Index())
            {
                for (int frame = 0; frame < frames.Length; frame++)
                    values[frame * length + place] += factor * from[row, frames[frame]] / repeats[place];
            }

            return values;
        }

        var array = new NumericArray([frames.Length, length], Spread(table.Real), ColumnMajor: false)
        {
            Imaginary = table.Imaginary is { } imaginary ? Spread(imaginary) : null,
        };
        return new StoredArray(stored.Source, array, new Device("four-electrode table", protocol) { IsTable = true });
    }

    private (int Plus, int Minus) Pair(int row, int first) =>
        ((int)table[row, ends[first]] - 1, (int)table[row, ends[first + 1]] - 1);

    /// <summary>The columns that are pairs, under both orders of their electrodes.</summary>
    private static Dictionary<(int, int), (int Column, double Weight)> Columns(Matrix patterns)
    {
        Dictionary<(int, int), (int, double)> found = [];
        for (int j = 0; j < patterns.Columns; j++)
        {
            if (Enumerable.Range(0, patterns.Rows)
                .Where(l => Math.Abs(patterns[l, j]) > 1e-9 * patterns.Column(j).Max()).ToArray() is [var a, var b])
                (found[(a, b)], found[(b, a)]) = ((j, patterns[a, j]), (j, patterns[b, j]));
        }

        return found;
    }
}
