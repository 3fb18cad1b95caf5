namespace EitCluster;

/// <summary>The most that the commands accept. Input past a limit is refused before memory is spent on it.</summary>
internal static class Limits
{
    public const int TomlBytes = 4 << 20;
    public const int TomlNesting = 16;
    public const long ArrayFileBytes = 16L << 30;

    /// <summary>
    /// The values in one array, and in all the frames of a measurement file together: nearly three hours of 32
    /// electrodes at 50 frames a second.
    /// </summary>
    public const int ArrayValues = 1 << 29;

    public const int MeshFileBytes = 1 << 30;

    /// <summary>In a mesh file, counting a triangle once for each physical surface that holds it.</summary>
    public const int MeshTriangles = 4 * Nodes;

    public const int Nodes = 5_000_000;
    public const int MeshOrder = 6;
    public const int Frequencies = 1_000;

    /// <summary>These give 1,935 currents, about as many as the most frequencies do.</summary>
    public const int SphericalDegrees = 43;

    /// <summary>A full solve holds one number for each node and current.</summary>
    public const long NodesTimesCurrents = 1_000_000_000;

    public const int Pixels = 4_096;
    public const int Backgrounds = 256;
    public const int Vertices = 10_000;
    public const int PrismVertices = 1_000;
    public const int Grid = 2_048;

    /// <summary>A cube of that side has about as many cells as the largest square.</summary>
    public const int SolidGrid = 160;
    public const int Electrodes = 512;
    public const int TankElectrodes = 128;
    public const int TankChannels = 256;

    /// <summary>Measurements times injections in one frame.</summary>
    public const int TankValues = 1 << 15;

    public const int SfemDegree = 64;
    public const int FieldTerms = 2_048;

    /// <summary>A field's terms times its triangles. Every worker holds that many numbers.</summary>
    public const int FieldValues = 1 << 26;

    public const long Samples = 1L << 48;

    /// <summary>Lengths and conductivities lie between this and its reciprocal, so products stay finite.</summary>
    public const double Magnitude = 1e30;

    /// <summary>Past this ratio of two conductivities, the smaller is lost in the round-off of the larger.</summary>
    public const double ConductivityRatio = 1e12;

    /// <summary>The same for a contact impedance and the domain's half-width over its conductivity.</summary>
    public const double ContactRatio = 1e6;
}
