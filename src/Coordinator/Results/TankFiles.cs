using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports;

namespace EitCluster.Coordinator.Results;

/// <summary>The files that only a tank gives. An earlier detection's would pass for this one's, so they go.</summary>
internal static class TankFiles
{
    private const string Linearised = "linearised.npy";

    public static void Write(string folder, DetectOutcome outcome)
    {
        if (outcome.Linearised is { } image)
            NpyFile.Write(Path.Combine(folder, Linearised), image.Grid.Shape, image.Values);
        else
            File.Delete(Path.Combine(folder, Linearised));

        if (outcome.Series is { } series)
        {
            SeriesPage.Write(folder, outcome, series);
            return;
        }

        File.Delete(Path.Combine(folder, SeriesPage.FileName));
        File.Delete(Path.Combine(folder, TankSeries.FileName));
    }
}
