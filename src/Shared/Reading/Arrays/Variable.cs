namespace EitCluster.Reading.Arrays;

/// <summary>What a reader's caller expects, which settles what a file leaves open.</summary>
internal enum Expectation
{
    /// <summary>A table whose every column of reals is data.</summary>
    Table,

    /// <summary>A square matrix.</summary>
    Square,

    /// <summary>Currents or measurement weights: a blank is zero, and whole numbers may name electrodes.</summary>
    Pattern,

    /// <summary>Measured values. Several arrays in a row are frames.</summary>
    Frames,

    /// <summary>
    /// Conductivities, which may well be 1, 2, 3. Only a count from 0 numbers the rows or the columns.
    /// </summary>
    Cases,
}

/// <summary>A named part of a file: an array, or a struct, cell array or group. Only what is wanted is read.</summary>
/// <param name="Name">In full, as a user writes it: <c>data.meas</c>, <c>runs{2}</c> or <c>/tank/L</c>.</param>
/// <param name="Shape">Null if it holds no numbers of its own.</param>
internal sealed record Variable(string Name, long[]? Shape, Func<NumericArray> Read)
{
    public const int MostInFile = 1_000_000, MostNested = 16;

    /// <summary>Null for an array or text.</summary>
    public Func<IReadOnlyList<Variable>>? Members { get; init; }

    /// <summary>Whether the members are numbered, as those of a cell array are.</summary>
    public bool IsSequence { get; init; }

    /// <summary>It holds several numbers, unlike a scalar, a string or a struct.</summary>
    public bool IsArray => Shape is { } shape && shape.All(length => length > 0) && shape.Any(length => length > 1);

    /// <summary>Itself if it is an array, or else all that are nested in it.</summary>
    public IEnumerable<Variable> Arrays =>
        Members?.Invoke().SelectMany(member => member.Arrays) ?? (IsArray ? [this] : []);

    public static Variable Refused(string name, string path, string cause) =>
        new(name, null, () => throw new InputException($"{path}:{name}: {cause}"));

    public static Variable NotNumeric(string name, string path) =>
        Refused(name, path, "the variable is text or an object. Save its numbers as a plain array.");

    public static Variable Group(string name, string path, Func<IReadOnlyList<Variable>> members, bool numbered = false)
    {
        var once = new Lazy<IReadOnlyList<Variable>>(members);
        return Refused(name, path, "the struct, cell array or group holds no numeric array.") with
        {
            Members = () => once.Value,
            IsSequence = numbered,
        };
    }

    public static InputException TooMany(string path) =>
        new($"{path}: it holds more than the limit of {MostInFile:N0} variables, or of {MostNested} levels of them.");
}
