using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Toml;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads <c>sampling.table</c>, the user's own draws, into a study that is otherwise complete.</summary>
internal static class TableReader
{
    /// <summary>One draw in 500 million lies further from a normal law's mean, in standard deviations.</summary>
    private const int NormalReach = 6;

    public static Study Read(TomlFile file, Study study)
    {
        Section section = file["sampling"];
        if (section["table"] is not { } setting)
            return study;
        if (study.Sensitivity)
            throw setting.Fault(
                "does not go with [sensitivity]: the indices need independent pixels. Remove one of them.");
        if (study.Pixels.All(pixel => pixel.Law is ConstantLaw))
            throw setting.Fault("has a column for each pixel with a law, and none has one. Give them rough laws.");
        foreach (string key in (string[])["method", "samples", "tolerance", "seed", "levels"])
        {
            if (section[key] is { } unused)
                file.Warn(unused, "is not used: the table's rows are the samples.");
        }

        // A field has its number of terms only once it is meshed, so then the rows are checked later.
        Variables? variables = Variables.WithoutMesh(study);
        DrawTable table = setting.FromFile(setting.Text(), path =>
        {
            Matrix rows = CaseColumns.Read(path, study, note => file.Warn(setting, note));
            return new DrawTable(path, variables is null ? rows : ValueRows.Checked(path, rows, variables, study));
        });
        int column = 0;
        return study with
        {
            Sampling = new SamplingSettings(SamplingMethod.MonteCarlo, table.Rows.Rows) { Table = table },
            Pixels = variables is null ? study.Pixels :
            [
                .. study.Pixels.Select(pixel =>
                    pixel.Law is ConstantLaw ? pixel
                        : pixel with { Law = Covering(pixel.Law, table.Rows.Column(column++)) }),
            ],
        };
    }

    /// <summary>
    /// The mesh and the solver are made for the laws, so one that could not have given the draws gives way.
    /// </summary>
    private static Law Covering(Law law, double[] draws)
    {
        (double least, double most) = (draws.Min(), draws.Max());
        bool covers = law switch
        {
            UniformLaw uniform => uniform.Min <= least && most <= uniform.Max,
            LogNormalLaw normal =>
                draws.All(draw => Math.Abs(Math.Log(draw) - normal.Mu) <= NormalReach * normal.Sigma),
            _ => true,
        };
        return covers ? law : new UniformLaw(least, Math.Max(most, 1.001 * least));
    }
}
