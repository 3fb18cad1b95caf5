using System.Diagnostics;

namespace EitCluster.Tests.Cluster;

/// <summary>A network, and an <c>/etc/hosts</c>, that only one test's processes see.</summary>
internal sealed class Sandbox(Command holder)
{
    private static readonly string[] Unshare = ["--net", "--mount", "sh", "-c"];

    public static Lazy<bool> IsPossible { get; } = new(() =>
    {
        if (Programs.Find("unshare") is null || Programs.Find("curl") is null)
            return false;
        using Process trial = Process.Start(new ProcessStartInfo(
            "unshare", [.. Unshare,
                "ip address add fd00::7/64 dev lo && tc qdisc add dev lo root tbf rate 1mbit burst 9k limit 9k"])
        {
            RedirectStandardError = true,
        });
        trial.WaitForExit();
        return trial.ExitCode == 0;
    });

    /// <summary>The process that keeps a sandbox in being, once a script has set it up.</summary>
    public static Command Holder(string script) =>
        new("unshare", [.. Unshare, $"ip link set lo up && {script} && echo ready >&2 && exec sleep 900"]);

    public void Enter(ProcessStartInfo start)
    {
        string[] before = ["--target", $"{holder.Id}", "--net", "--mount", start.FileName];
        start.FileName = "nsenter";
        foreach ((int i, string word) in before.Index())
            start.ArgumentList.Insert(i, word);
    }
}

internal sealed class SandboxFactAttribute : FactAttribute
{
    public SandboxFactAttribute() =>
        Skip = Sandbox.IsPossible.Value ? null : "Needs root, network namespaces with IPv6, iproute2 and curl.";
}
