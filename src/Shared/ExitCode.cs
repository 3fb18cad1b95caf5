namespace EitCluster;

/// <summary>What <c>eit</c> and <c>eit-worker</c> return. Scripts depend on these numbers.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int CrossCheckDisagrees = 3;
    public const int Interrupted = 130;
}
