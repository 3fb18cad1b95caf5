namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>A mark on an axis. With an exponent it reads as <paramref name="Text"/> to that power.</summary>
internal sealed record Tick(double Value, string Text, string Exponent = "");

/// <summary>A range of values, linear or logarithmic, with round numbers to mark it.</summary>
internal sealed record Axis(string Title, double Min, double Max, bool IsLogarithmic = false)
{
    private const int MostTicks = 6;

    private static readonly int[] RoundMantissas = [1, 2, 5];

    /// <summary>The least distance between linear ticks: 1 for an axis that counts.</summary>
    public double FinestStep { get; init; }

    /// <summary>Whole decades round the positive values.</summary>
    public static Axis Decades(string title, IEnumerable<double> values)
    {
        double[] logs = [.. values.Where(v => v > 0 && double.IsFinite(v)).DefaultIfEmpty(1).Select(Math.Log10)];
        double low = Math.Floor(logs.Min() - 0.02), high = Math.Ceiling(logs.Max() + 0.02);
        return new Axis(title, double.Exp10(low), double.Exp10(high), IsLogarithmic: true);
    }

    /// <summary>0 at <see cref="Min"/> and 1 at <see cref="Max"/>.</summary>
    public double Fraction(double value) =>
        IsLogarithmic ? Math.Log(Math.Max(value, 0) / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);

    public IEnumerable<Tick> Ticks() =>
        (IsLogarithmic && Max > 5 * Min ? LogarithmicTicks() : LinearTicks())
        .Where(tick => Fraction(tick.Value) is > -1e-9 and < 1 + 1e-9);

    private static string Signed(string number) => number.Replace('-', '−');

    private static Tick Plain(double value) => new(value, Signed(
        (value + 0.0).ToString(value == 0 || Math.Abs(value) is > 0.99e-4 and < 1e6 ? "G10" : "0.########e0")));

    private IEnumerable<Tick> LinearTicks()
    {
        double least = Math.Max(Math.Abs(Max - Min) / (MostTicks - 0.5), FinestStep);
        double decade = double.Exp10(Math.Floor(Math.Log10(least)));
        double step = decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
        double first = Math.Floor(Math.Min(Min, Max) / step);
        return Enumerable.Range(0, MostTicks + 2).Select(k => Plain((first + k) * step));
    }

    private IEnumerable<Tick> LogarithmicTicks()
    {
        int first = (int)Math.Floor(Math.Log10(Min)), last = (int)Math.Ceiling(Math.Log10(Max));
        IEnumerable<int> powers = Enumerable.Range(first, last - first + 1);
        if (Max < 150 * Min)
            return powers.SelectMany(p => RoundMantissas.Select(m => Plain(m * double.Exp10(p))));
        int stride = (last - first + MostTicks) / (MostTicks + 1);
        return powers.Where(p => p % stride == 0).Select(p => new Tick(double.Exp10(p), "10", Signed($"{p}")));
    }
}
