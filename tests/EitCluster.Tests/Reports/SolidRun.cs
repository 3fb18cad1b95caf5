using EitCluster.Geometry;
using EitCluster.Solids;
using EitCluster.Tests.Reading.Gmsh;

namespace EitCluster.Tests.Reports;

/// <summary>One coarse run of the real command on a cylinder with electrodes, a known part and both signs.</summary>
public sealed class SolidRun : IAsyncLifetime
{
    internal static readonly Ball Metal = new(new Point(5.45, 0.25, 0.95), 0.25);
    internal static readonly Ball Plastic = new(new Point(4.6, -0.35, 0.5), 0.3);

    internal ScratchFolder Scratch { get; } = new();

    public string this[string name] => Path.Combine(Scratch["run"], name);

    public async Task InitializeAsync()
    {
        if (GmshProgram.Absence is not null)
            return;
        string study = Scratch.Write("study.toml", """
            domain = { shape = "cylinder", center = [5, 0], radius = 1, z = [0, 1.5] }
            mesh = { nodes = 1000, order = 2 }
            sampling = { samples = 16 }
            solver = { kind = "full" }
            sfem = { degree = 0 }
            detection = { grid = 32 }
            background = [{ shape = "ball", center = [4.7, 0.5, 1], radius = 0.3, conductivity = 0.3 }]
            pixel = [
              { shape = "ball", center = [5.45, 0.25, 0.95], radius = 0.25, conductivity = 100 },
              { shape = "ball", center = [4.6, -0.35, 0.5], radius = 0.3, conductivity = 0.01 },
            ]

            [electrodes]
            rings = [{ count = 8, z = 0.35 }, { count = 8, z = 1.15, first = 22.5 }]
            size = [0.35, 0.35]
            contact_impedance = 0.1
            """);
        using var eit = Command.Eit("run", study, "--out", Scratch["run"]);
        await eit.ExitsWith(ExitCode.Done);
    }

    public Task DisposeAsync()
    {
        Scratch.Dispose();
        return Task.CompletedTask;
    }
}
