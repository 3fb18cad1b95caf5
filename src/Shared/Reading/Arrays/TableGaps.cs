namespace EitCluster.Reading.Arrays;

/// <summary>
/// A row of empty cells is spacing, or a dead channel's missing values; so is an empty column at the edge. Only the
/// shape that is needed can tell, so a table carries its other readings with it.
/// </summary>
internal static class TableGaps
{
    /// <param name="gaps">For each empty row, the number of rows above it.</param>
    /// <param name="before">1 if there is an empty column on the left.</param>
    /// <param name="after">The same on the right.</param>
    public static NumericArray WithEmpty(this NumericArray table, int[] gaps, int before, int after)
    {
        int[] inner = [.. gaps.Where(gap => gap > 0 && gap < table.Shape[0])];
        return table with
        {
            WithGaps =
            [
                .. from rows in ((int[][])[[], inner, gaps]).DistinctBy(rows => rows.Length)
                   from edge in ((ValueTuple<int, int>[])[(0, 0), (before, 0), (0, after)]).Distinct()
                   let shape = (int[])[table.Shape[0] + rows.Length, table.Shape[1] + edge.Item1 + edge.Item2]
                   where !shape.SequenceEqual(table.Shape) && (long)shape[0] * shape[1] <= Limits.ArrayValues
                   select (shape, (Func<NumericArray>)(() => Filled(table, shape, rows, edge.Item1))),
            ],
        };
    }

    private static NumericArray Filled(NumericArray table, int[] shape, int[] gaps, int left)
    {
        NumberList Spread(NumberList values)
        {
            var spread = new NumberList("");
            spread.Resize(shape[0] * shape[1], double.NaN);
            for (int row = 0, above = 0; row < table.Shape[0]; row++)
            {
                while (above < gaps.Length && gaps[above] <= row)
                    above++;
                for (int column = 0; column < table.Shape[1]; column++)
                    spread[(row + above) * shape[1] + left + column] = values[row * table.Shape[1] + column];
            }

            return spread;
        }

        return table with
        {
            Shape = shape,
            Real = Spread(table.Real),
            Imaginary = table.Imaginary is { } imaginary ? Spread(imaginary) : null,
        };
    }
}
