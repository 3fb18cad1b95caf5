using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>
/// A body in its domain's <see cref="Geometry.Frame"/>, with the faces of its solids indexed by place.
/// </summary>
internal sealed class SolidBody
{
    private readonly BoxTree tree;

    public SolidBody(
        Shape domain, IReadOnlyList<Shape> backgrounds, IReadOnlyList<Shape> pixels, Electrodes? electrodes)
    {
        Frame = Frame.Of(domain);
        Primitive Local(Shape shape) => ((Primitive)shape).In(Frame);
        (Domain, Backgrounds, Pixels) = (Local(domain), [.. backgrounds.Select(Local)], [.. pixels.Select(Local)]);
        Patches = ((PatchElectrodes?)electrodes)?.In(Frame).Patches(Domain) ?? [];
        Faces = [.. Backgrounds.Concat(Pixels).Prepend(Domain).SelectMany(s => s.Faces().Select(face => (face, s)))];
        tree = new BoxTree([.. Faces.Select(owned => owned.Face.Bounds)]);
        Approaches = [.. Faces.Select(owned => owned.Face).OfType<Quadric>().SelectMany(ApproachesOf)];
    }

    public Frame Frame { get; }

    public Primitive Domain { get; }

    public Primitive[] Backgrounds { get; }

    public Primitive[] Pixels { get; }

    public Patch[] Patches { get; }

    public (Face Face, Primitive Owner)[] Faces { get; }

    /// <summary>Where a ball or an ellipsoid touches another face at a point, or nearly does.</summary>
    public (Quadric Face, Point Place, double Gap)[] Approaches { get; }

    public IEnumerable<Face> FacesNear(Point point, double reach) =>
        tree.Meeting(Box.Around(point, reach)).Order().Select(i => Faces[i].Face);

    /// <summary>The innermost pixel that holds the point, counted from 1; 0 for none.</summary>
    public int RegionAt(Point point) => Enumerable.Range(1, Pixels.Length)
        .Where(q => Pixels[q - 1].Contains(point)).OrderBy(q => Pixels[q - 1].Measure).FirstOrDefault();

    /// <summary>The topmost background that does.</summary>
    public int LayerAt(Point point) => 1 + Array.FindLastIndex(Backgrounds, solid => solid.Contains(point));

    private IEnumerable<(Quadric, Point, double)> ApproachesOf(Quadric face)
    {
        double near = 0.05 * face.Bounds.Extent;
        foreach (Face other in tree.Meeting(face.Bounds.Grown(near)).Order().Select(i => Faces[i].Face))
        {
            if (other == face || other.DistanceTo(face.Bounds.Center) > face.Bounds.Extent / 2 + near)
                continue;
            (Point place, double gap) = face.Least(other.DistanceTo, other.Bounds);
            if (gap < near && Math.Abs(face.Nearest(place).Normal.Dot(other.Nearest(place).Normal)) > 1 - 1e-5
                && Domain.SignedDistance(place) < Solid.Tolerance)
            {
                yield return (face, place, gap);
            }
        }
    }
}
