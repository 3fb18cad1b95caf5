namespace EitCluster.Imaging;

/// <summary>One value for each cell of a grid, row by row from the top.</summary>
internal sealed record Image<T>(ImageGrid Grid, T[] Values)
{
    public T this[int cell] => Values[cell];

    /// <summary>The cells of the domain whose value meets the condition.</summary>
    public Image<bool> Where(Func<T, bool> condition) => Grid.Mask(cell => condition(Values[cell]));
}
