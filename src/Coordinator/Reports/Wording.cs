using EitCluster.Detection;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports;

/// <summary>Numbers and findings as a reader would say them.</summary>
internal static class Wording
{
    /// <summary>Two digits, as 0.031 or 3.1e-5.</summary>
    public static string Brief(this double value) =>
        value == 0 ? "0" : Math.Abs(value) is >= 0.00995 and < 99.5 ? $"{value:G2}" : $"{value:0.0e0}";

    public static string Percent(this double fraction) => fraction switch
    {
        < 1e-5 => fraction.Brief(),
        < 0.1 => $"{100 * fraction:G2}%",
        _ => $"{100 * fraction:F0}%",
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 0.0995 => $"{1000 * seconds:F0} ms",
        < 9.995 => $"{seconds:F2} s",
        < 600 => $"{seconds:F1} s",
        < 36_000 => $"{seconds / 60:F0} min",
        _ => $"{seconds / 3600:F1} h",
    };

    /// <summary>Boundary data hardly tell one very high contrast from another.</summary>
    public static string Ratio(double ratio) => ratio > 20 ? "over 20" : ratio < 0.05 ? "under 0.05" : ratio.Brief();

    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>With a capital and a full stop. A leading key, such as <c>sfem.degree</c>, keeps its case.</summary>
    public static string Sentence(this string clause) =>
        clause.Split(' ')[0].Contains('.') ? clause + "." : $"{char.ToUpperInvariant(clause[0])}{clause[1..]}.";

    /// <summary>A command that can be pasted into a POSIX shell, whatever its arguments hold.</summary>
    public static string ShellLine(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.All(c => char.IsLetterOrDigit(c) || "+-_./:".Contains(c)) ? word : $"'{word.Replace("'", @"'\''")}'"));

    public static string Word(this AnomalySign sign) => sign.ToString().ToLowerInvariant();

    public static string LinearBound(this DetectionResult detection) =>
        detection.IsIndefinite ? "outer bound, both signs" : $"outer bound, β = {detection.Beta:G3}";

    public static string NonlinearBound(this DetectionResult detection) => $"outer bound, α = {detection.Contrast:G3}";

    /// <summary>Such as "2 conductive inclusions and 1 resistive inclusion".</summary>
    public static string Finding(this DetectionResult detection) => detection.Fit.Inclusions.Count == 0
        ? "no inclusion"
        : string.Join(" and ", detection.Fit.Inclusions.CountBy(inclusion => inclusion.Sign)
            .Select(kind => Counted(kind.Value, kind.Key.Word() + " inclusion")));
}
