namespace EitCluster.Tests;

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() =>
        Skip = OperatingSystem.IsLinux() ? null : "Needs Linux's signals, devices and file modes.";
}
