using EitCluster.FiniteElements;
using EitCluster.Meshing;

namespace EitCluster.Tests.SolidMeshing;

/// <summary>What the tests measure on a mesh of tetrahedra.</summary>
internal static class SolidFacts
{
    public static void AssertSound(Mesh mesh)
    {
        Assert.Null(Conformity.FindFault(mesh));
        Assert.All(mesh.Cells, cell => Assert.True(mesh.Measure(cell) > 0));
        Assert.InRange(Enumerable.Range(0, mesh.Cells.Length).Min(t => Distortion.Of(mesh, t)), Distortion.Inverted, 9);
    }

    public static double Volume(this Mesh mesh, Func<Simplex, bool> chosen) =>
        Enumerable.Range(0, mesh.Cells.Length).Where(t => chosen(mesh.Cells[t])).Sum(t => mesh.Mass(t).Measure);

    /// <summary>Each electrode's, as the forward problem integrates it.</summary>
    public static double[] ContactAreas(this Mesh mesh)
    {
        var basis = new Basis(mesh, 2);
        return
        [
            .. mesh.Contacts.GroupBy(contact => contact.Electrode).OrderBy(electrode => electrode.Key)
                .Select(electrode => electrode.Sum(contact => FacetIntegral.Of(basis, contact.Facet).Weights.Sum())),
        ];
    }
}
