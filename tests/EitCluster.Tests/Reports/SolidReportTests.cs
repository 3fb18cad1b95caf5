using System.Text.Json;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Examinations;
using EitCluster.Geometry;
using EitCluster.Solids;
using EitCluster.Tests.Manual;
using EitCluster.Tests.Reading.Gmsh;

namespace EitCluster.Tests.Reports;

public class SolidReportTests(SolidRun run) : IClassFixture<SolidRun>
{
    private static readonly string Python = NumPyFactAttribute.PythonWith("vtkmodules");

    [SolidFact(Needs.Browser)]
    public async Task A_browser_shows_shaded_views_and_three_slices_through_each_inclusion()
    {
        await using Browser browser = await Browser.Start();
        await browser.Open(run["report.html"], 360);

        string[] titles = await browser.Select<string>("svg > title", "e.textContent");
        Assert.Equal(6, titles.Count(title => title.StartsWith("Best estimate, ", StringComparison.Ordinal)));
        Assert.Contains("Mesh, cut open", titles);
        Assert.Contains("E1", await browser.Select<string>("svg text", "e.textContent"));
        Assert.Contains("known", await browser.Select<string>("svg text", "e.textContent"));
        Assert.Empty(await browser.MisplacedText());
        Assert.InRange(await browser.Evaluate<int>("document.documentElement.scrollWidth"), 0, 360);
        Assert.Empty(browser.Complaints);
    }

    [SolidFact(Needs.Vtk)]
    public async Task VTK_and_NumPy_find_the_inclusions_in_their_places()
    {
        const string Script = """
            import json, sys
            import numpy as np
            from vtkmodules.util.numpy_support import vtk_to_numpy as array
            from vtkmodules.vtkFiltersCore import vtkCellCenters
            from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
            from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUnstructuredGridReader

            def output(stage, data=None, file=None):
                stage.SetFileName(sys.argv[1] + file) if file else stage.SetInputData(data)
                stage.Update()
                return stage.GetOutput()

            images = output(vtkXMLImageDataReader(), file="images.vti")
            mesh = output(vtkXMLUnstructuredGridReader(), file="mesh.vtu")
            labels, cube = array(images.GetPointData().GetArray("labels")), np.load(sys.argv[1] + "labels.npy")
            for k in range(7):
                values = images.GetPointData().GetArray(k)
                same = np.load(sys.argv[1] + values.GetName() + ".npy")[:, ::-1].ravel()
                assert np.array_equal(array(values), same, equal_nan=True)

            regions = array(mesh.GetCellData().GetArray("region"))
            centres = array(output(vtkCellCenters(), mesh).GetPoints().GetData())
            volumes = array(output(vtkCellSizeFilter(), mesh).GetCellData().GetArray("Volume"))
            x0, x1, y0, y1, z0, z1 = json.load(open(sys.argv[1] + "summary.json"))["detection"]["extent"]
            found = []
            for label, region in (2, 1), (1, 2):
                k, i, j = (np.argwhere(cube == label).mean(axis=0) + 0.5) * (x1 - x0) / len(cube)
                own = regions == region
                found.append([
                    list(np.mean([images.GetPoint(p) for p in np.flatnonzero(labels == label)], axis=0)),
                    [x0 + j, y1 - i, z0 + k],
                    list(np.average(centres[own], axis=0, weights=volumes[own])),
                    [volumes[own].sum()]])
            json.dump(found, open(sys.argv[1] + "found.json", "w"))
            """;
        using var python = new Command(Python, ["-c", Script, run[""] + Path.DirectorySeparatorChar]);
        await python.ExitsWith(0);

        double[][][] found = JsonSerializer.Deserialize<double[][][]>(File.ReadAllText(run["found.json"]));
        foreach ((Ball truth, double[][] own) in new[] { SolidRun.Metal, SolidRun.Plastic }.Zip(found))
        {
            Assert.All(own[..3], c => Assert.InRange(new Point(c[0], c[1], c[2]).DistanceTo(truth.Center), 0, 0.05));
            Assert.InRange(own[3][0] / truth.Measure, 0.9, 1.01);
        }
    }

    [SolidFact(Needs.Nothing)]
    public void Detecting_on_the_runs_matrix_gives_its_images_again()
    {
        var request = new DetectRequest(run["ntd_difference.npy"], run.Scratch["again"], null, null, null, null, null);

        DetectCommand.Run(request, TextWriter.Null);

        Assert.Equal(File.ReadAllBytes(run["images.vti"]), File.ReadAllBytes(run.Scratch["again/images.vti"]));
        Assert.Contains("Volume", File.ReadAllText(run.Scratch["again/report.html"]));
        ResultsPage.AssertDescribes(run["summary.json"]);
    }

    private enum Needs
    {
        Nothing,
        Browser,
        Vtk,
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class SolidFactAttribute : FactAttribute
    {
        public SolidFactAttribute(Needs more) => Skip = GmshProgram.Absence ?? (More = more) switch
        {
            Needs.Browser => new BrowserFactAttribute().Skip,
            Needs.Vtk when Python is null => "No python3 on the PATH has VTK. Install python3-vtk9 to run this test.",
            _ => null,
        };

        public Needs More { get; }
    }
}
