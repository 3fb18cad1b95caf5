using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>Electrodes of one size on a solid, each centred on the surface's point nearest to its place.</summary>
internal sealed record PatchElectrodes(Point[] Places, Plate Plate, double ContactImpedance)
    : Electrodes(ContactImpedance)
{
    public override int Count => Places.Length;

    public Patch[] Patches(Shape domain) => Array.ConvertAll(Places, place => Patch.On((Solid)domain, place, Plate));

    public override Point[] Centers(Shape domain) => Array.ConvertAll(Places, p => ((Solid)domain).Nearest(p).Place);

    public override Point[][] Traces(Shape domain) => Array.ConvertAll(Patches(domain), patch => patch.Trace());

    public PatchElectrodes In(Frame frame) =>
        this with { Places = Array.ConvertAll(Places, frame.Local), Plate = Plate.In(frame) };

    /// <summary>Two that touch or overlap, counted from 0, and where; null if there are none.</summary>
    public (int First, int Second, Point Near)? FindOverlap(Shape domain)
    {
        Patch[] patches = Patches(domain);
        foreach ((int i, Patch patch) in patches.Index())
        {
            Point[] probes = [patch.Center, .. patch.Trace()];
            foreach ((int j, Patch other) in patches.Index())
            {
                if (j != i && Array.FindIndex(probes, other.Covers) is >= 0 and int covered)
                    return (Math.Min(i, j), Math.Max(i, j), probes[covered]);
            }
        }

        return null;
    }

    public bool Equals(PatchElectrodes? other) =>
        base.Equals(other) && Plate == other.Plate && Places.AsSpan().SequenceEqual(other.Places);

    public override int GetHashCode() => Places.Length;
}
