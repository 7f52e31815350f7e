using System.Numerics;
using System.Runtime.CompilerServices;
using RenderFarm.Fractals.DeepZoom.Arithmetic;
using RenderFarm.Fractals.Lanes;

namespace RenderFarm.Fractals.DeepZoom.Orbits;

/// <summary>
/// The higher powers of z that a <see cref="Skip"/> of a map without a fold leaves out: z -> A z (1 + q1 t + q2 t^2 + ...) + B dc,
/// where t = <see cref="Bend"/> z. With them a skip is as accurate up to about |Z| / 32 as it is without up to |Z| / 2^31.
/// </summary>
internal sealed class Series
{
    public const int Terms = 5;

    /// <summary>The higher powers add no more than this factor.</summary>
    public const double MostGain = 1 / (1 - MostRatio);

    /// <summary>The ratio of one term to the last at which the first that is left out is 2^-<see cref="Skip.AccuracyBits"/>.</summary>
    private const double MostRatio = 0.0248;

    /// <summary>Within this t no pixel comes near zero or the escape circle on the way.</summary>
    private const double MostT = 1.0 / 16;

    private Factors factors;

    /// <summary>Of the one step from <paramref name="point"/>, by the binomial theorem.</summary>
    [MethodImpl(Jit.Hot)]
    public Series(in OrbitPoint point, Dynamics map)
    {
        factors[0] = 1;
        if (point.Size.IsZero || point.Margin.Mantissa <= 0)
        {
            Bend = Scaled.Huge;
            return;
        }

        Scaled room = Scaled.Min(point.Size * (1.0 / (map.Power - 1)), point.Margin * (4 / map.Radius));
        Bend = new(1 / room.Mantissa, -room.Exponent);
        long unit = point.Size.Exponent;
        double scale = room.In(unit) / (point.Size.Mantissa * point.Size.Mantissa);
        Complex inverse = new(point.Re.In(unit) * scale, -point.Im.In(unit) * scale);
        for (int k = 1; k <= Terms; k++)
        {
            factors[k] = factors[k - 1] * inverse * ((double)(map.Power - k) / (k + 1));
        }
    }

    /// <summary>Of <paramref name="first"/>, whose linear part is <paramref name="skip"/>, and then <paramref name="second"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public Series(Series first, in Skip skip, Series second)
    {
        Bend = Scaled.Min(Scaled.Max(first.Bend, second.Bend * skip.GainA), Scaled.Huge);
        double shrink = first.Bend.In(Bend.Exponent) / Bend.Mantissa;
        double stretch = second.Bend.In(Bend.Exponent - skip.A.Exponent) / Bend.Mantissa;
        Complex slope = new(skip.A.Xx * stretch, skip.A.Yx * stretch);

        // With the first as t p(t), the whole is t times the sum of q_k slope^k t^k p^(k + 1). Each term follows from the last.
        Factors inner = default;
        double power = 1;
        for (int k = 0; k <= Terms; k++, power *= shrink)
        {
            inner[k] = first.factors[k] * power;
        }

        Factors term = factors = inner;
        for (int k = 1; k <= Terms; k++)
        {
            for (int degree = Terms; degree >= k; degree--)
            {
                Complex sum = 0;
                for (int i = k - 1; i < degree; i++)
                {
                    sum += term[i] * inner[degree - 1 - i];
                }

                term[degree] = sum * slope;
                factors[degree] += term[degree] * second.factors[k];
            }
        }

        Reach = new(Widest() / Bend.Mantissa, -Bend.Exponent);
    }

    /// <summary>The greatest that |z| / |Z| gets on the way, for each unit of z at the start.</summary>
    public Scaled Bend { get; }

    /// <summary>The greatest |z| for which a series of several steps holds.</summary>
    public Scaled Reach { get; }

    /// <summary>q_k, where q_0 is 1.</summary>
    public Complex this[int k]
    {
        [MethodImpl(Jit.Inline)]
        get => factors[k];
    }

    [MethodImpl(Jit.Inline)]
    private double Widest()
    {
        double t = MostT;
        for (int k = 1; k <= Terms; k++)
        {
            double size = Math.Abs(factors[k].Real) + Math.Abs(factors[k].Imaginary);
            while (size * new Scaled(t / MostRatio).Pow(k).In(0) > 1)
            {
                t *= 0.875;
            }
        }

        return t;
    }

    [InlineArray(Terms + 1)]
    private struct Factors
    {
        private Complex first;
    }
}
