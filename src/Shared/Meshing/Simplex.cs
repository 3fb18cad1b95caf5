namespace EitCluster.Meshing;

/// <summary>A triangle or a tetrahedron, with its nodes in the order that gives it a positive measure.</summary>
/// <param name="D"><see cref="None"/> in a triangle.</param>
/// <param name="Region">The pixel that holds it, counted from 1; 0 outside the anomaly.</param>
/// <param name="Layer">The topmost known background there, counted from 1, even under a pixel; 0 for none.</param>
internal readonly record struct Simplex(int A, int B, int C, int D = Simplex.None, int Region = 0, int Layer = 0)
{
    public const int None = -1;

    public int Corners => D == None ? 3 : 4;

    public int this[int corner] => corner == 0 ? A : corner == 1 ? B : corner == 2 ? C : D;

    /// <summary>The corner at a node; −1 if there is none.</summary>
    public int CornerAt(int node) => node == A ? 0 : node == B ? 1 : node == C ? 2 : node == D ? 3 : -1;

    public Simplex WithNode(int corner, int node) => corner switch
    {
        0 => this with { A = node },
        1 => this with { B = node },
        2 => this with { C = node },
        _ => this with { D = node },
    };
}
