using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra;

/// <summary>A dense real matrix, stored row by row. Operators and methods return new matrices.</summary>
internal sealed class Matrix
{
    public Matrix(int rows, int columns)
        : this(rows, columns, Pages.Zeroed<double>(checked(rows * columns)))
    {
    }

    /// <summary>Wraps <paramref name="values"/> without copying them.</summary>
    public Matrix(int rows, int columns, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)rows * columns);
        (Rows, Columns, Values) = (rows, columns, values);
    }

    public int Rows { get; }

    public int Columns { get; }

    public double[] Values { get; }

    public MatrixView View => this;

    public double FrobeniusNorm => Values.Length == 0 ? 0 : TensorPrimitives.Norm<double>(Values);

    public ref double this[int row, int column] => ref Values[row * Columns + column];

    public static Matrix operator +(Matrix a, Matrix b) => a.Plus(1, b);

    public static Matrix operator -(Matrix a, Matrix b) => a.Plus(-1, b);

    public static Matrix operator *(double factor, Matrix a)
    {
        var product = new Matrix(a.Rows, a.Columns);
        TensorPrimitives.Multiply(a.Values, factor, product.Values);
        return product;
    }

    public static Matrix operator *(Matrix a, Matrix b) => MatrixProduct.Of(a, b);

    public static Matrix Create(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                matrix[i, j] = entry(i, j);
        }

        return matrix;
    }

    public static Matrix Identity(int size) => Create(size, size, (i, j) => i == j ? 1 : 0);

    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    public Matrix Copy() => new(Rows, Columns, [.. Values]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Transpose()
    {
        const int band = 8;
        double[] source = Values, target = new double[source.Length];
        for (int top = 0; top < Rows; top += band)
        {
            for (int j = 0, bottom = Math.Min(Rows, top + band); j < Columns; j++)
            {
                for (int i = top; i < bottom; i++)
                    target[j * Rows + i] = source[i * Columns + j];
            }
        }

        return new Matrix(Columns, Rows, target);
    }

    /// <summary>AᵀB, without forming Aᵀ.</summary>
    public Matrix TransposeTimes(Matrix b) => MatrixProduct.Of(View.Transposed, b);

    /// <summary>ABᵀ, without forming Bᵀ.</summary>
    public Matrix TimesTranspose(Matrix b) => MatrixProduct.Of(this, b.View.Transposed);

    /// <summary>(A + Aᵀ)/2.</summary>
    public Matrix Symmetrised()
    {
        Matrix mean = Transpose();
        Vectors.AddScaled(1, Values, mean.Values);
        Vectors.Scale(0.5, mean.Values);
        return mean;
    }

    /// <summary>A + factor·B.</summary>
    public Matrix Plus(double factor, Matrix b)
    {
        if ((Rows, Columns) != (b.Rows, b.Columns))
            throw new ArgumentException($"Cannot add {b.Rows}×{b.Columns} to {Rows}×{Columns}.", nameof(b));
        var sum = new Matrix(Rows, Columns);
        TensorPrimitives.MultiplyAdd(b.Values, factor, Values, sum.Values);
        return sum;
    }

    public Matrix SelectRows(ReadOnlySpan<int> rows)
    {
        var selection = new Matrix(rows.Length, Columns);
        for (int i = 0; i < rows.Length; i++)
            Row(rows[i]).CopyTo(selection.Row(i));
        return selection;
    }

    public Matrix Slice(Range rows, Range columns)
    {
        (int top, int height) = rows.GetOffsetAndLength(Rows);
        var slice = new Matrix(height, columns.GetOffsetAndLength(Columns).Length);
        for (int i = 0; i < height; i++)
            Row(top + i)[columns].CopyTo(slice.Row(i));
        return slice;
    }
}
