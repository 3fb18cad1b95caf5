using EitCluster.Sampling;

namespace EitCluster.Tests.Sampling;

internal static class Bits
{
    public static void AssertSame(Estimate expected, Estimate actual)
    {
        Assert.Equal(expected.Samples, actual.Samples);
        Assert.Equal(Of(expected.Mean.Values), Of(actual.Mean.Values));
        Assert.Equal(Of(expected.StandardError.Values), Of(actual.StandardError.Values));
    }

    public static long[] Of(double[] values) => Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);
}
