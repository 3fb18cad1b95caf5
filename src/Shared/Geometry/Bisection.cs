namespace EitCluster.Geometry;

/// <summary>Root finding for parameters of the order of 1.</summary>
internal static class Bisection
{
    /// <summary>Where a condition that holds at the low end stops holding; an end, if it never changes.</summary>
    public static double Boundary(Func<double, bool> holds, double low, double high)
    {
        while (high - low > 4e-16)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(middle) ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>One root in each interval of the ascending grid across which the function changes sign.</summary>
    public static List<double> Roots(Func<double, double> function, ReadOnlySpan<double> grid)
    {
        List<double> roots = [];
        bool negative = function(grid[0]) < 0;
        for (int k = 1; k < grid.Length; k++)
        {
            if (function(grid[k]) < 0 == negative)
                continue;
            roots.Add(Boundary(t => function(t) < 0 == negative, grid[k - 1], grid[k]));
            negative = !negative;
        }

        return roots;
    }
}
