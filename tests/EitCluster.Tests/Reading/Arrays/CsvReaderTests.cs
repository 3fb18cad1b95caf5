using System.Text;
using EitCluster.Coordinator.Results;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Tests.Reading.Arrays;

public class CsvReaderTests
{
    [Theory]
    [InlineData("1.5,-0.002,3\n4,5.25,-6e-7\n")]
    [InlineData("1.5, -0.002, 3,\r\n4, 5.25, -6e-7,\r\n\u001A")]
    [InlineData("\uFEFF1,5;-0,002;3\n4;5,25;-6E-07")]
    [InlineData("sep=;\n1.5;-0.002;3\n;;\n4;5.25;-6e-7\n;;\n")]
    [InlineData("1,5\t-0,002\t3\n4\t5,25\t-6,0e-7")]
    [InlineData("   1.5  -0.002   3\n\n\n   4    5.25  -6e-7\n")]
    [InlineData("1,5 -0,002 3\n4 5,25 -6e-7")]
    [InlineData(" 0.15D+01 -0.2d-02 0.3D1\n 0.4+001 0.525D+01 -0.6-006")]
    [InlineData(" 0.150D+01-0.200D-02 0.300D+01\n 0.400E+01 0.525E+01-0.600E-06")]
    [InlineData("\"1,5\",\"-0,002\",\"3\"\n\"4\",\"5,25\",\"-6e-7\"")]
    [InlineData("+1.5,−0.002,3.\n4,5.25,−6e−7")]
    [InlineData("Run 12; tank A, 2024\n\na,b,c\n1.5,-0.002,3\n4,5.25,-6e-7\nExported by eit\n")]
    [InlineData("Matrix L;;;\n;sin 1;cos 1;sin 2\nsin 1;1,5;-0,002;3\ncos 1;4;5,25;-6e-7")]
    [InlineData("sin 1 cos 1 sin 2\nrow 1 1.5 -0.002 3\nrow 2 4 5.25 -6e-7")]
    [InlineData(",0,1,2\n0,1.5,-0.002,3\n1,4,5.25,-6e-7")]
    [InlineData("0,1,2\n1.5,-0.002,3\n4,5.25,-6e-7")]
    [InlineData("t,1,2,3\n1,1.5,-0.002,3\n2,4,5.25,-6e-7")]
    [InlineData("\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 -0.002 3\n\"2\" 4 5.25 -6e-7")]
    [InlineData("# 1,2,3\n% from MATLAB\n1.5,-0.002,3\n# halfway\n4,5.25,-6e-7")]
    [InlineData("a,b,c\n1.5,-0.002,3\na,b,c\n4,5.25,-6e-7")]
    [InlineData("a,1.5,-0.002,3\nb,4,5.25,-6e-7\nTotal,5.5,5.248,3")]
    [InlineData("2 3\n1.5 -0.002 3\n4 5.25 -6e-7")]
    [InlineData("[[1.5, -0.002, 3],\n [4, 5.25, -6e-7]]")]
    [InlineData(",,1.5,-0.002,3,volts\n,,4,5.25,-6e-7,volts")]
    [InlineData("1.5 -0.002 3;\n4 5.25 -6e-7;\n")]
    [InlineData("1.5, -0.002, 3;\n4, 5.25, -6e-7;")]
    [InlineData("% saved\nL = [1.5, -0.002, 3; 4, 5.25, ...\n -6e-7];\n")]
    [InlineData("L = [\n1.5 -0.002 3;\n4 5.25 -6e-7;\n];")]
    [InlineData("L =\n\n   1.0e+00 *\n\n   1.5 -0.002 3\n   4 5.25 -6e-7")]
    [InlineData("     [,1] [,2] [,3]\n[1,] 1.5 -0.002 3\n[2,] 4 5.25 -6e-7")]
    [InlineData("     0      1   2\n0  1.5 -0.002   3\n1  4.0 5.25 -6e-7")]
    [InlineData("(1.5+0j) (-2e-3-0j) (3+0j)\n(4+0j) (5.25+0j) (-6.0e-07-0.0e+00j)")]
    public void A_table_as_people_save_it_gives_the_clean_matrix(string text)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            Matrix matrix = ArrayFile.Decode(encoding.GetBytes(text), "L.csv").ToMatrix();

            Assert.Equal((2, 3), (matrix.Rows, matrix.Columns));
            Assert.Equal([1.5, -0.002, 3, 4, 5.25, -6e-7], matrix.Values);
        }
    }

    [Theory]
    [InlineData("1.5\n-0.02\n3")]
    [InlineData("U\n1,5\n-0,02\n3,0")]
    [InlineData(",0\n0,1.5\n1,-0.02\n2,3")]
    [InlineData("a,1.5\nb,-0.02\nc,3")]
    public void A_single_column_stays_one(string text)
    {
        Matrix column = Read(text);

        Assert.Equal(1, column.Columns);
        Assert.Equal([1.5, -0.02, 3], column.Values);
    }

    [Fact]
    public void Whole_numbers_that_happen_to_count_are_data() =>
        Assert.Equal([0, 1, 2, 1, 0, -1, 2, -1, 0], Read("0,1,2\n1,0,-1\n2,-1,0").Values);

    [Fact]
    public void Missing_values_keep_their_places() => Assert.Equal(
        [double.NaN, 2.5, 7, double.NaN, double.NaN, 6, 7.5, double.NaN, double.NaN],
        Read("#N/A,2.5,7\nnan,,6\n7.5,NA,").Values);

    [Theory]
    [InlineData("1.5,2,3\n4,5\n7,8,9", "L.csv:2: this row has 2 cells")]
    [InlineData("1.5,2,3\n4,5,6\n7,8", "L.csv:3: this row has 2 cells")]
    [InlineData("1.5,2,3\n4,5,6,6\n7,8,9", "L.csv:2: this row has 4 cells")]
    [InlineData("1.5x,2,3\n4,5,6\n7,8,9", "L.csv:1: \"1.5x\" in column 1")]
    [InlineData("1.5,2,3\n#DIV/0!,5,6\n7,8,9", "L.csv:2: \"#DIV/0!\" in column 1")]
    [InlineData("1.5,2,3\n4,(5),(6)\n7,8,9", "L.csv:2: \"(5)\" in column 2")]
    [InlineData("1.5,2,3\n4,1e999,6", "L.csv:2: \"1e999\" in column 2")]
    [InlineData("inf\n1.5\n2.5", "L.csv:1: \"inf\" in column 1")]
    [InlineData("1.5\n2.5\n#VALUE!", "L.csv:3: \"#VALUE!\" in column 1")]
    [InlineData("1.5,2,3\nSecond table\n7,8,9", "L.csv:2: \"Second table\" stands between")]
    [InlineData("1,5;2;3\n4;1.234;6", "L.csv:1: \"1,5\" has a comma, but \"1.234\" on line 2")]
    [InlineData("1,234\t2\t3\n4\t5\t6", "decimal mark or a thousands separator")]
    [InlineData("1,5\n2,25\n3,75", "could be two numbers")]
    [InlineData("a,b,m,n,v\n1,2,3,4,#DIV/0!\n1,2,4,5,0.5\n1,2,5,6,0.2", "L.csv:2: \"#DIV/0!\" in column 5")]
    [InlineData("1.5,2,3.5V\n4,5,6.5V", "L.csv:1: \"3.5V\" in column 3")]
    [InlineData("1+2i,3+1i\n1-1i,2+2i", "is complex")]
    [InlineData("", "no table of numbers")]
    [InlineData("PK\u0003\u0004\0\0sheet", ".xlsx")]
    public void A_damaged_or_ambiguous_table_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void A_factor_that_MATLAB_displays_above_a_matrix_is_applied() =>
        Assert.Equal([1500, 2000, -500, 250], Read("  1.0e+03 *\n\n 1.5 2.0\n -0.5 0.25").Values);

    [Theory]
    [InlineData(300_000, 1)]
    [InlineData(2, 200_000)]
    public void Long_files_and_long_lines_take_little_more_than_their_numbers(int rows, int columns)
    {
        byte[] text = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, rows * columns)
            .Select(k => $"{k}.5{((k + 1) % columns == 0 ? "\r\n" : ", ")}")));

        long before = GC.GetAllocatedBytesForCurrentThread();
        NumericArray table = ArrayFile.Decode(text, "long.csv");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 * rows * columns + (40 << 20));
        Assert.Equal([rows, columns], table.Shape);
        Assert.True(table.Values.SequenceEqual(Enumerable.Range(0, rows * columns).Select(k => k + 0.5)));
    }

    [Fact]
    public void Written_numbers_read_back_to_the_same_bits()
    {
        using var folder = new ScratchFolder();
        var random = new Random(1);
        var matrix = Matrix.Create(9, 7, (_, _) => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1000, 1000)));

        CsvFile.Write(folder["L.csv"], matrix);

        Assert.Equal(matrix.Values, ArrayFile.Read(folder["L.csv"]).Values);
    }

    [Fact]
    public void Mutated_tables_end_in_a_result_or_a_clear_error()
    {
        string[] tables =
            ["Title\n,0,1,2\n0,1.5,-2e-3,3\n1,4,5.25,-6\n2,7,8,9\n", "a;b\n1,5;2D0\n\"3\";4\n", "1,5\n-0,2\n3\n"];
        foreach (string table in tables)
        {
            byte[] sound = Encoding.UTF8.GetBytes(table);
            Mutations.EndInResultOrClearError(sound, 1500, "L.csv", bytes => ArrayFile.Decode(bytes, "L.csv"));
        }
    }

    private static Matrix Read(string text) =>
        ArrayFile.AsMatrix(ArrayFile.Decode(Encoding.UTF8.GetBytes(text), "L.csv"), "L.csv");
}
