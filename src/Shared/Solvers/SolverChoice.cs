using EitCluster.Forward;
using EitCluster.Solvers.Reduction;
using EitCluster.Studies;

namespace EitCluster.Solvers;

/// <summary>The solver for a study, chosen by counting operations, so that every machine chooses alike.</summary>
/// <param name="Condensed">The condensed model that was built on the way, if the outlines allow one.</param>
/// <param name="Note">Why this is not the solver that one might expect; null when it is.</param>
internal sealed record SolverChoice(ForwardModel Model, CondensedModel? Condensed, string? Note = null)
{
    /// <summary>What SFEM works on: the operator that the samples use, or the condensed one beside `full`.</summary>
    public CondensedOperator? Operator => Model is ReducedModel reduced ? reduced.Operator : Condensed?.Operator;

    /// <summary>The bound on the Frobenius norm of the solver's error in L; 0 when that is only round-off.</summary>
    public double ErrorBound => Model is ReducedModel reduced ? reduced.ErrorBound : 0;

    /// <param name="samples">How many samples the set-up has to pay off over.</param>
    public static SolverChoice Of(
        Discretisation body, RandomConductivity conductivity, SolverSettings settings, long samples)
    {
        int rim = Condensation.LongestRim(body, conductivity);
        if (!Condensation.Pays(body, rim))
            return Uncondensed(body, conductivity, settings, samples, rim);

        CondensedModel condensed = Condensation.Of(body, conductivity);
        return settings.Kind switch
        {
            SolverKind.Full => new SolverChoice(FullModel.Of(body, conductivity), condensed),
            SolverKind.Condensed => new SolverChoice(condensed, condensed),
            SolverKind.Reduced when conductivity.HasFields =>
                new SolverChoice(condensed, condensed, "a random field has no small basis"),
            SolverKind.Reduced =>
                Reduce(body, new SolverChoice(condensed, condensed), settings, double.PositiveInfinity),
            _ => Cheapest(body, condensed, settings, samples),
        };
    }

    private static SolverChoice Uncondensed(
        Discretisation body, RandomConductivity conductivity, SolverSettings settings, long samples, int rim)
    {
        // Training a basis costs about ten samples.
        const int FewestToRepay = 16;
        var full = FullModel.Of(body, conductivity);
        bool reduces = MayIterate(body) && conductivity is { HasFields: false, Variables: > 0 }
            && (settings.Kind == SolverKind.Reduced || (settings.Kind == SolverKind.Auto && samples >= FewestToRepay));
        if (reduces && ReducedBasis.TryBuild(full, settings.Tolerance, full.FlopsPerSample / 2) is { } reduced)
            return new SolverChoice(reduced, null);
        string note = $"an outline of {rim:N0} unknowns is too long to condense; "
            + $"on this mesh the limit is {Condensation.MostRimUnknowns(body):N0}";
        return new SolverChoice(full, null, settings.Kind == SolverKind.Full ? null : note);
    }

    private static SolverChoice Cheapest(
        Discretisation body, CondensedModel condensed, SolverSettings settings, long samples)
    {
        var exact = new SolverChoice(condensed, condensed);
        double cost = condensed.FlopsPerSample;

        // Measured: small supernodes and memory traffic make an operation of the full solver this much slower.
        double penalty = body.Basis.Element.Order == 1 ? 3 : 1.6;

        // Ordering the whole mesh takes time, and cannot pay while a sample costs less than the least that nested
        // dissection needs for any mesh, some 20 n^1.5 operations.
        if (cost > penalty * 20 * Math.Pow(body.Basis.Count, 1.5) && cost > penalty * body.Problem.Tree.Flops
            && FullModel.Of(body, condensed.Conductivity) is var full && penalty * full.FlopsPerSample < cost)
        {
            (exact, cost) = (new SolverChoice(full, condensed), penalty * full.FlopsPerSample);
        }

        double saving = cost - ReducedBasis.SetUpFlops(condensed, MayIterate(body)) / samples;
        return condensed.Conductivity.HasFields || condensed.Variables == 0 || saving < cost / 4
            ? exact
            : Reduce(body, exact, settings, flopsToBeat: saving / 2);
    }

    private static SolverChoice Reduce(
        Discretisation body, SolverChoice exact, SolverSettings settings, double flopsToBeat) =>
        ReducedBasis.TryBuild(exact.Condensed!, settings.Tolerance, flopsToBeat, MayIterate(body)) is { } reduced
            ? exact with { Model = reduced }
            : exact with { Note = $"no small basis meets solver.tolerance = {settings.Tolerance:G3}" };

    /// <summary>
    /// Format 1 trained linear triangles on exact solutions, and stored samples come from that basis.
    /// </summary>
    private static bool MayIterate(Discretisation body) => body.Basis is not { Dimension: 2, Element.Order: 1 };
}
