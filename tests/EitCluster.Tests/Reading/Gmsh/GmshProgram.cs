namespace EitCluster.Tests.Reading.Gmsh;

/// <summary>The installed <c>gmsh</c>.</summary>
internal static class GmshProgram
{
    public static string Absence { get; } = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "gmsh")))
            ? null
            : "There is no gmsh on the PATH. Install it to run this test.";

    /// <returns>The path of the mesh, <c>body.msh</c> in the folder.</returns>
    public static async Task<string> Mesh(ScratchFolder folder, string script, string options)
    {
        string[] arguments = [folder.Write("body.geo", script + "\n"), .. options.Split(' '), "-o", folder["body.msh"]];
        using var gmsh = new Command("gmsh", arguments);
        await gmsh.ExitsWith(0);
        return folder["body.msh"];
    }
}

public sealed class GmshTheoryAttribute : TheoryAttribute
{
    public GmshTheoryAttribute() => Skip = GmshProgram.Absence;
}

[AttributeUsage(AttributeTargets.Method)]
public sealed class GmshFactAttribute : FactAttribute
{
    public GmshFactAttribute() => Skip = GmshProgram.Absence;
}
