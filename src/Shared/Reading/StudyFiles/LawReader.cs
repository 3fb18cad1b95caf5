using EitCluster.Reading.Toml;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a pixel's <c>conductivity</c>. A law with no spread is a constant, and costs no variable.</summary>
internal sealed class LawReader(double background)
{
    private const string NotAnOffset = "Give the conductivity itself, not its offset from the background.";
    private const string AsARange = "For a range, write { law = \"uniform\", min = 9, max = 11 }.";

    /// <summary>One draw in 500 million lies over this many standard deviations from a normal law's mean.</summary>
    private const int NormalReach = 6;

    private static readonly string[] FieldKeys = ["covariance", "length", "terms"];

    private static readonly OrderedDictionary<string, string[]> KeysOfLaw = new()
    {
        ["uniform"] = ["min", "max"],
        ["lognormal"] = ["mu", "sigma", "mean", "sd"],
        ["uniform-field"] = ["mean", "sd", .. FieldKeys],
        ["lognormal-field"] = ["mu", "sigma", "mean", "sd", .. FieldKeys],
    };

    public Law Read(Setting conductivity)
    {
        if (conductivity.IsList)
            throw conductivity.MustBe("a number or a law", AsARange);
        if (!conductivity.IsTable)
            return new ConstantLaw(Conductivity(conductivity));

        string[] allKeys = [.. KeysOfLaw.Values.SelectMany(keys => keys).Distinct()];
        Section law = conductivity.Table(conductivity.Owner!.Subject).Allow(["law", .. allKeys]);
        string kind = law.Required("law", "\"uniform\"").OneOf([.. KeysOfLaw.Keys]);
        string[] own = KeysOfLaw[kind];
        if (law.FirstOf(allKeys.Except(own)) is { } foreign)
            throw foreign.Fault($"does not go with law = \"{kind}\", whose keys are {string.Join(", ", own)}.");
        return kind switch
        {
            "uniform" => Uniform(law),
            "lognormal" => LogNormal(law, covariance: null),
            "uniform-field" => UniformField(law, ReadCovariance(law)),
            _ => LogNormal(law, ReadCovariance(law)),
        };
    }

    private static Covariance ReadCovariance(Section law) => new(
        law.Required("covariance", "\"matern32\"").OneOf<CovarianceKind>(),
        law.Required("length", "0.2").Positive(),
        law["terms"]?.Count(1, Limits.FieldTerms));

    private double Conductivity(Setting setting)
    {
        double value = setting.Positive(NotAnOffset);
        return Math.Max(value / background, background / value) <= Limits.ConductivityRatio
            ? value
            : throw setting.MustBe(
                $"within the limit of a factor {Limits.ConductivityRatio:0e0} from the background's {background}",
                "A factor of 1e6 already acts as a perfect conductor or insulator.");
    }

    private Law Uniform(Section law)
    {
        (Setting lower, Setting upper) = (law.Required("min", "9"), law.Required("max", "11"));
        (double min, double max) = (Conductivity(lower), Conductivity(upper));
        if (min > max)
            throw lower.Fault($"{lower.Typed} is above max {upper.Typed}. Swap them.");
        return min == max ? new ConstantLaw(min) : new UniformLaw(min, max);
    }

    private Law UniformField(Section law, Covariance covariance)
    {
        (double mean, double sd) = (Conductivity(law.Required("mean", "5")), law.Required("sd", "0.5").NonNegative());
        return sd == 0 ? new ConstantLaw(mean) : new UniformFieldLaw(mean, sd, covariance);
    }

    private Law LogNormal(Section law, Covariance? covariance)
    {
        Setting? ofValue = law.FirstOf("mean", "sd");
        if (ofValue is not null && law.FirstOf("mu", "sigma") is { } ofLogarithm)
        {
            throw ofValue.Fault($"does not go with {ofLogarithm.Name}. Give mu and sigma, of the conductivity's "
                + "logarithm, or mean and sd, of the conductivity itself.");
        }

        (double mu, double sigma) = ofValue is null
            ? (law.Required("mu", "1.6").Real(), law.Required("sigma", "0.3").NonNegative())
            : OfLogarithm(Conductivity(law.Required("mean", "5")), law.Required("sd", "1.5").NonNegative());
        if (Math.Abs(mu - Math.Log(background)) + NormalReach * sigma > Math.Log(Limits.ConductivityRatio))
        {
            string overflow = $"overflow: {NormalReach} standard deviations out, the conductivity is past the limit of "
                + $"a factor {Limits.ConductivityRatio:0e0} from the background's.";
            throw ofValue is null
                ? law["mu"]!.Fault($"= {mu} and sigma = {sigma} {overflow} They describe its logarithm; to describe "
                    + "the conductivity itself, use mean and sd.")
                : law["mean"]!.Fault($"and sd {overflow} Lower sd.");
        }

        return sigma == 0 ? new ConstantLaw(law["mean"]?.Real() ?? Math.Exp(mu))
            : covariance is null ? new LogNormalLaw(mu, sigma)
            : new LogNormalFieldLaw(mu, sigma, covariance);
    }

    // σ² = ln(1 + sd²/mean²),  μ = ln mean − σ²/2
    private static (double Mu, double Sigma) OfLogarithm(double mean, double sd)
    {
        double variance = Math.Log(1 + sd / mean * (sd / mean));
        return (Math.Log(mean) - variance / 2, Math.Sqrt(variance));
    }
}
