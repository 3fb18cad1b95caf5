namespace EitCluster.Shell;

/// <summary>The two columns in which the commands say what they found.</summary>
internal static class Summary
{
    /// <summary>The name beside the first line, and the other lines below that one. Nulls are left out.</summary>
    public static void Entry(this TextWriter output, string name, params IEnumerable<string?> lines)
    {
        foreach ((int i, string line) in lines.OfType<string>().Index())
            output.WriteLine($"  {(i == 0 ? name : ""),-13}{line.Printable()}");
    }
}
