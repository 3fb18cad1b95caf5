using System.Diagnostics;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.SolidMeshing;
using EitCluster.Solids;
using EitCluster.Tests.Cluster;

namespace EitCluster.Tests.SolidMeshing;

/// <summary>Shell scripts stand in for a Gmsh that goes wrong.</summary>
public sealed class GmshProcessTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "there is no gmsh on the PATH. Install it")]
    [InlineData("/no/such/gmsh", "EIT_GMSH is \"/no/such/gmsh\", and there is no such program")]
    public void A_missing_program_is_explained(string named, string expected) => Assert.Contains(
        expected,
        Assert.Throws<RunFailedException>(() => GmshProcess.Find(name => name == "EIT_GMSH" ? named : null)).Message);

    [LinuxFact]
    public void It_is_found_on_the_path_by_its_name_or_in_its_folder()
    {
        string program = Fake("true");
        string Found(string variable, string value) =>
            GmshProcess.Find(name => name == variable ? value : null).Program;

        Assert.Equal(program, Found("PATH", "/no/such:" + folder.Root));
        Assert.Equal(program, Found("EIT_GMSH", program));
        Assert.Equal(program, Found("EIT_GMSH", folder.Root));
    }

    [LinuxFact]
    public void A_failure_is_told_in_its_own_words_with_the_cure()
    {
        Assert.Matches("code 1. It said: \"Error : no luck\".*EIT_GMSH", Failure("echo 'Error : no luck' >&2; exit 1"));
        Assert.Contains("It wrote no mesh", Failure("true"));
        Assert.Contains("a file that cannot be read", Failure("echo nonsense > body.msh"));
        Assert.Contains("cannot be started", Failure("exec /no/such/library"));
    }

    [LinuxFact]
    public void A_mesh_of_another_body_is_rejected()
    {
        string other = Path.Combine(Repository.Root, "examples", "own-mesh.msh");
        var gmsh = new GmshProcess(Fake($"cp '{other}' body.msh"));
        Prism cube = Prism.Cuboid(default, new Point(1, 1, 1));

        var failure = Assert.Throws<RunFailedException>(() => SolidMesher.Build(cube, [], [], null, 1, gmsh: gmsh));

        Assert.Contains("It left a crack in the body", failure.Message);
    }

    [LinuxFact]
    public void One_that_hangs_is_stopped_and_leaves_nothing_behind()
    {
        var gmsh = new GmshProcess(Fake(Hang), TimeSpan.FromSeconds(2));

        string message = Assert.Throws<RunFailedException>(() => Build(gmsh)).Message;

        Assert.Matches("no mesh in 2 s.*EIT_GMSH_TIMEOUT", message);

        // On a busy machine it may be stopped before its first line.
        if (File.Exists(folder["started"]))
            AssertGone();
    }

    [LinuxFact]
    public async Task An_interruption_ends_it()
    {
        using var check = Command.Product(
            "eit", ["check", Repository.Example("three-balls")], start => start.Environment["EIT_GMSH"] = Fake(Hang));
        await check.Writes(folder["started"]);
        await check.Signal("TERM");

        await check.ExitsWith(ExitCode.Interrupted);
        AssertGone();
    }

    private string Hang =>
        $"echo $$ $PWD > '{folder["part"]}'; mv '{folder["part"]}' '{folder["started"]}'; exec sleep 600";

    private static Mesh Build(GmshProcess gmsh) => SolidMesher.Build(Ball.Unit, [], [], null, 0.5, gmsh: gmsh);

    private void AssertGone()
    {
        string[] words = File.ReadAllText(folder["started"]).Trim().Split(' ', 2);
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(int.Parse(words[0])));
        Assert.False(Directory.Exists(words[1]));
    }

    private string Failure(string script) =>
        Assert.Throws<RunFailedException>(() => Build(new GmshProcess(Fake(script)))).Message;

    private string Fake(string script)
    {
        string path = folder.Write("gmsh", $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return path;
    }
}
