using System.Numerics;

namespace EitCluster.Sampling;

/// <summary>Polynomials over the field of two elements. Bit k holds the coefficient of xᵏ.</summary>
internal static class PrimitivePolynomials
{
    /// <summary>The least primitive polynomial above the given one; after 1 comes x + 1.</summary>
    public static uint After(uint polynomial)
    {
        do
            polynomial += 2;
        while (!IsPrimitive(polynomial));
        return polynomial;
    }

    public static int Degree(uint polynomial) => BitOperations.Log2(polynomial);

    // The powers of x run through all 2ˢ − 1 remainders just when x to that power is 1, and x to no divisor of it is.
    private static bool IsPrimitive(uint polynomial)
    {
        uint period = (1u << Degree(polynomial)) - 1;
        bool Cycles(uint exponent) => PowerOfX(exponent, polynomial) == 1;
        if (!Cycles(period))
            return false;
        for (uint divisor = 3; divisor * divisor <= period; divisor += 2)
        {
            if (period % divisor == 0 && (Cycles(divisor) || Cycles(period / divisor)))
                return false;
        }

        return true;
    }

    private static uint PowerOfX(uint exponent, uint modulus)
    {
        uint power = 1;
        for (int bit = BitOperations.Log2(exponent); bit >= 0; bit--)
        {
            power = Product(power, power, modulus);
            if ((exponent >> bit & 1) != 0)
                power = TimesX(power, modulus);
        }

        return power;
    }

    private static uint Product(uint a, uint b, uint modulus)
    {
        uint product = 0;
        for (; b != 0; b >>= 1, a = TimesX(a, modulus))
            product ^= a * (b & 1);
        return product;
    }

    private static uint TimesX(uint a, uint modulus) => Math.Min(a << 1, a << 1 ^ modulus);
}
