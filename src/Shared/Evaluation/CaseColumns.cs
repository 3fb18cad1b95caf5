using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Studies;

namespace EitCluster.Evaluation;

/// <summary>Reads a table of cases. A column under a pixel's name is that pixel's, wherever it stands.</summary>
internal static class CaseColumns
{
    public static Matrix Read(string name, Study study, Action<string> warn)
    {
        NumericArray array = ArrayFile.ReadArray(name, Expectation.Cases);
        int[] order = Order(array.Header, study);
        bool moved = !order.SequenceEqual(order.Order());
        Matrix rows = ArrayFile.AsMatrix(
            moved ? array.Noting("the columns were put in the pixels' order, by their names.") : array, name, warn);
        return moved ? Matrix.Create(rows.Rows, rows.Columns, (i, j) => rows[i, order[j]]) : rows;
    }

    /// <summary>The column of each variable. Those that name no pixel keep their order.</summary>
    private static int[] Order(IReadOnlyList<string> header, Study study)
    {
        // A field's terms may be left to the mesh. It then has the columns that the others leave.
        int Width(Law law, int unstated) =>
            law switch { ConstantLaw => 0, FieldLaw field => field.Covariance.Terms ?? unstated, _ => 1 };
        int spare = Math.Max(0, header.Count - study.Pixels.Sum(pixel => Width(pixel.Law, 0)));
        ILookup<string, int> columns =
            header.Index().ToLookup(cell => cell.Item.Trim(), cell => cell.Index, StringComparer.OrdinalIgnoreCase);
        int?[] named =
        [
            .. study.Pixels.SelectMany(pixel => Enumerable.Repeat(
                pixel.Law is not FieldLaw && columns[pixel.Name].ToArray() is [int only] ? only : (int?)null,
                Width(pixel.Law, spare))),
        ];
        Queue<int> others = new(Enumerable.Range(0, header.Count).Except(named.OfType<int>()));
        return named.Length == header.Count && others.Count == named.Count(column => column is null)
            ? Array.ConvertAll(named, column => column ?? others.Dequeue())
            : [];
    }
}
