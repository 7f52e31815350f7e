using System.Numerics;
using System.Runtime.CompilerServices;

namespace RenderFarm.Fractals;

/// <summary>Checks of the public API's arguments. Each exception names its argument.</summary>
internal static class Check
{
    public static void Finite(Complex value, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        if (!Complex.IsFinite(value))
        {
            throw new ArgumentOutOfRangeException(name, value, "Both parts must be finite numbers.");
        }
    }

    public static void Between<T>(T value, T least, T most, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : INumber<T>
    {
        if (!(value >= least && value <= most))
        {
            throw new ArgumentOutOfRangeException(name, value, FormattableString.Invariant($"It must be from {least} to {most}."));
        }
    }
}
