using EitCluster.Shell;

namespace EitCluster.Reading.Arrays;

/// <summary>Finds the array that a name means in a file of several, or refuses and lists them.</summary>
internal sealed class VariableChoice(string path, Expectation expected)
{
    private const int MostListed = 30;

    /// <param name="file">The group of all its variables.</param>
    public NumericArray Read(Variable file, string? name) => file.Members!().Count == 0
        ? throw new InputException($"{path}: the file holds no variables.")
        : Within(name is null ? file : Find(file, name));

    /// <summary>A field may follow a point or a slash, and an index may stand in any brackets.</summary>
    private static string Plain(string name) =>
        string.Join('.', name.Split(['.', '/', '{', '}', '(', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries));

    private static string Listed(Variable[] arrays) =>
        string.Join(", ", arrays.Take(MostListed).Select(array => array.Name))
            + (arrays.Length > MostListed ? ", …" : "");

    private Variable Find(Variable group, string name)
    {
        IReadOnlyList<Variable> members = group.Members!();
        foreach (StringComparison comparison in (StringComparison[])[StringComparison.Ordinal,
            StringComparison.OrdinalIgnoreCase])
        {
            if (members.Where(member => Plain(member.Name).Equals(Plain(name), comparison)).ToArray() is [var same])
                return same;
            if (members.Where(m => m.Members is not null && Plain(name).StartsWith(Plain(m.Name) + ".", comparison))
                .ToArray() is [var outer])
            {
                return Find(outer, name);
            }
        }

        throw new InputException(
            $"{path}: it has no variable \"{name}\". {Spelling.Advice(name, [.. members.Select(m => m.Name)])}");
    }

    private NumericArray Within(Variable group)
    {
        if (group.Members?.Invoke() is not { } members)
            return group.Read();
        Variable[] arrays = [.. group.Arrays];

        // EIDORS keeps its values in the field meas.
        Variable[] measured = [.. arrays.Where(array => Plain(array.Name).EndsWith(".meas", StringComparison.Ordinal))];
        Variable[] wanted = expected == Expectation.Frames && measured.Length > 0 ? measured : arrays;
        if (wanted is [var only] && (arrays.Length == 1 || group.Name != ""))
            return only.Read();
        if (arrays.Length == 0)
        {
            return members is [var single] ? Within(single)
                : group.Name != "" ? group.Read()
                : throw new InputException($"{path}: none of its variables is a numeric array.");
        }

        if (members is [{ Members: not null } inner])
            return Within(inner);
        if (expected == Expectation.Frames && group.IsSequence && wanted.Length == members.Count
            && wanted.All(array => array.Shape!.SequenceEqual(wanted[0].Shape!)))
        {
            return Stacked(wanted);
        }

        Variable[][] preferences =
        [
            [.. arrays.Where(a => expected == Expectation.Square && a.Shape is [var m, var n] && m == n)],
            [.. measured.Where(_ => expected == Expectation.Frames)],
            [.. members.Where(member => member.IsArray && group.Name == "")],
        ];
        string advice = $"Name one, as in {Path.GetFileName(path)}:";
        return preferences.FirstOrDefault(preferred => preferred.Length > 0) is [var picked]
            ? picked.Read().Noting($"it holds several arrays ({Listed(arrays)}), and {picked.Name} was read. "
                + $"{advice}{picked.Name}, to be sure.")
            : throw new InputException(
                $"{path}: it holds several arrays ({Listed(arrays)}). {advice}{arrays[0].Name}.");
    }

    /// <summary>Arrays of one shape, along a new slowest axis.</summary>
    private NumericArray Stacked(Variable[] pages)
    {
        NumericArray.CheckedShape([.. pages[0].Shape!, pages.Length], path);
        NumericArray first = pages[0].Read();
        (NumberList real, NumberList? imaginary) = (first.Real, first.Imaginary);
        foreach (NumericArray page in pages.Skip(1).Select(page => page.Read()))
        {
            if (page.ColumnMajor != first.ColumnMajor)
                throw new InputException($"{path}: its arrays are stored in different orders. Save them as one stack.");
            if (page.Imaginary is not null)
            {
                (imaginary ??= new NumberList(path)).Resize(real.Count);
                imaginary.AddRange(page.Imaginary);
            }

            real.AddRange(page.Real);
        }

        imaginary?.Resize(real.Count);
        int[] shape = first.ColumnMajor ? [.. first.Shape, pages.Length] : [pages.Length, .. first.Shape];
        return first with { Shape = shape, Imaginary = imaginary };
    }
}
