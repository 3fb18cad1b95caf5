using EitCluster.Geometry;

namespace EitCluster.Simplices;

/// <summary>J = ∂x/∂ξ, column by column. In the plane the third column is the unit vector along z.</summary>
internal readonly record struct Jacobian(Point U, Point V, Point W)
{
    public double Determinant => U.VectorProduct(V).Dot(W);

    /// <summary>The gradients of the three ξ, which are the rows of J⁻¹.</summary>
    public Jacobian Dual
    {
        get
        {
            double determinant = Determinant;
            return new Jacobian(
                V.VectorProduct(W) / determinant, W.VectorProduct(U) / determinant, U.VectorProduct(V) / determinant);
        }
    }

    public Point this[int column] => column == 0 ? U : column == 1 ? V : W;

    public static Jacobian operator +(Jacobian a, Jacobian b) => new(a.U + b.U, a.V + b.V, a.W + b.W);

    public static Point operator *(Jacobian j, Point xi) => xi.X * j.U + xi.Y * j.V + xi.Z * j.W;

    public Point TransposeTimes(Point x) => new(U.Dot(x), V.Dot(x), W.Dot(x));

    /// <summary>∇λ of one corner.</summary>
    public Point BarycentricGradient(int corner, int dimension) =>
        Dual * (corner > 0 ? Point.Along(corner - 1) : new Point(-1, -1, dimension == 3 ? -1 : 0));
}
