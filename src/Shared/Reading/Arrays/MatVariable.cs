using EitCluster.Shell;

namespace EitCluster.Reading.Arrays;

/// <summary>A variable of a MAT file. It is decompressed only if it is the one wanted.</summary>
/// <param name="IsNumericArray">It holds several numbers, unlike a scalar, a string, a struct or a cell array.</param>
internal sealed record MatVariable(string Name, bool IsNumericArray, Func<NumericArray> Read)
{
    /// <summary>The variable of that name or, when no name is given, the file's only numeric array.</summary>
    public static MatVariable Choose(IReadOnlyList<MatVariable> variables, string? name, string path)
    {
        if (variables.Count == 0)
            throw new InputException($"{path}: the MAT file holds no variables.");
        if (name is null)
        {
            return variables.Where(variable => variable.IsNumericArray).ToArray() switch
            {
                [var only] => only,
                [] when variables is [var only] => only,
                [] => throw new InputException($"{path}: none of its variables is a numeric array."),
                var several => throw new InputException(
                    $"{path}: it holds several arrays ({string.Join(", ", several.Take(30).Select(v => v.Name))}). "
                    + $"Name one, as in {Path.GetFileName(path)}:{several[0].Name}."),
            };
        }

        MatVariable[] alike = [.. variables.Where(v => v.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return alike.FirstOrDefault(variable => variable.Name == name || alike.Length == 1)
            ?? throw new InputException(
                $"{path}: it has no variable \"{name}\". {Spelling.Advice(name, [.. variables.Select(v => v.Name)])}");
    }

    public static InputException NotNumeric(string source) => new(
        $"{source}: the variable is a struct, a cell array, text or an object. Save the numeric array as a variable "
        + "of its own.");
}
