using EitCluster.Tests.Reading.Gmsh;

namespace EitCluster.Tests;

/// <summary>A theory that needs the public measurements, which do not come with the project.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SharedDataAttribute : TheoryAttribute
{
    public SharedDataAttribute()
    {
        if (!Directory.Exists(Folder))
            Skip = "The public tank measurements are not in ../shared/data. See docs/tanks.md.";
    }

    public bool NeedsGmsh
    {
        get;
        set => (field, Skip) = (value, Skip ?? (value ? GmshProgram.Absence : null));
    }

    public static string Folder { get; } = Path.GetFullPath(Path.Combine(Repository.Root, "..", "shared", "data"));
}
