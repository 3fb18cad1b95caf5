namespace EitCluster.Imaging;

/// <summary>How the anomaly's conductivity compares with the background's, as the eigenvalues of L tell.</summary>
internal enum AnomalySign
{
    /// <summary>Nothing rises above the noise.</summary>
    None,

    /// <summary>L ≤ 0.</summary>
    Conductive,

    /// <summary>L ≥ 0.</summary>
    Resistive,

    /// <summary>L has clear eigenvalues of both signs.</summary>
    Both,
}
