namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>Numbers some of a system's unknowns 0, 1, 2, … in the order in which they are first asked for.</summary>
internal sealed class Numbering
{
    private readonly int[] numbersFromOne;
    private readonly List<int> origins = [];

    public Numbering(int unknowns, ReadOnlySpan<int> first = default)
    {
        numbersFromOne = new int[unknowns];
        Of(first);
    }

    /// <summary>For each new number, the unknown that has it.</summary>
    public int[] Origins => [.. origins];

    public int[] Of(ReadOnlySpan<int> unknowns)
    {
        int[] numbers = new int[unknowns.Length];
        for (int i = 0; i < numbers.Length; i++)
        {
            ref int number = ref numbersFromOne[unknowns[i]];
            if (number == 0)
            {
                origins.Add(unknowns[i]);
                number = origins.Count;
            }

            numbers[i] = number - 1;
        }

        return numbers;
    }
}
