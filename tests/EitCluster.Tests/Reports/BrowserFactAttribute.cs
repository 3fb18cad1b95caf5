namespace EitCluster.Tests.Reports;

/// <summary>A test that needs Chromium or Chrome, and is skipped where there is neither.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute()
    {
        if (Browser.Program is null)
            Skip = "There is no browser on the PATH. Install chromium to run this test.";
    }
}
