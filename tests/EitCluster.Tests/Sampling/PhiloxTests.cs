using EitCluster.Sampling;

namespace EitCluster.Tests.Sampling;

public class PhiloxTests
{
    /// <summary>The known-answer vectors published with Random123, two 32-bit words to a number.</summary>
    [Theory]
    [InlineData(0, 0, 0, 0xE169C58D_6627E8D5, 0x9B00DBD8_BC57AC4C)]
    [InlineData(ulong.MaxValue, ulong.MaxValue, ulong.MaxValue, 0x41C83B0E_408F276D, 0x6D5451FD_A20BC7C6)]
    [InlineData(0x299F31D0_A4093822, 0x85A308D3_243F6A88, 0x03707344_13198A2E, 0x94FDCCEB_D16CFE09,
        0x24126EA1_5001E420)]
    public void Philox_gives_its_authors_known_answers(ulong key, ulong low, ulong high, ulong first, ulong second) =>
        Assert.Equal((first, second), Philox.Bits(key, low, high));

    [Fact]
    public void The_extreme_uniforms_lie_strictly_inside_the_unit_interval()
    {
        Assert.Equal(Math.ScaleB(1, -53), Philox.Uniform(0));
        Assert.Equal(1 - Math.ScaleB(1, -53), Philox.Uniform(ulong.MaxValue));
    }

    [Fact]
    public void The_high_halves_of_seed_and_index_change_the_point()
    {
        static double First(ulong seed, long index)
        {
            Span<double> point = stackalloc double[3];
            new MonteCarloSequence(seed).Draw(index, point);
            return point[0];
        }

        Assert.Distinct([First(1, 5), First(1 + (1UL << 32), 5), First(1, 5 + (1L << 32))]);
    }
}
