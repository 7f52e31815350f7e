using System.Numerics;
using RenderFarm.Fractals.EscapeTime;
using RenderFarm.Fractals.Numbers;
using RenderFarm.Scenes.Options;
using RenderFarm.Scenes.Subjects;
using static RenderFarm.Scenes.EscapeTime.EscapeOptions;

namespace RenderFarm.Scenes.EscapeTime;

/// <summary>The fractals that colour a point by how soon its orbit leaves.</summary>
internal static class EscapeFamilies
{
    private static readonly SceneOption[] Common = [Power, Iterations, EscapeRadius, FittedRamp, DeepestExponent];

    public static IReadOnlyList<Family> All { get; } =
    [
        new("mandelbrot", [Z0, .. Common], settings => Read(settings, constant: null)),
        new("julia", [C, .. Common], settings => Read(settings, settings.Get(C, new BigComplex(new(-8, -1), new(156, -3))))),
    ];

    private static EscapeSubject Read(Settings settings, BigComplex? constant)
    {
        Complex c = constant?.ToComplex() ?? 0;
        int iterations = settings.Get(Iterations, Auto);
        EscapeSet set = new()
        {
            JuliaConstant = constant,
            Start = settings.Get(Z0, default),
            Power = settings.Get(Power, 2),
            EscapeRadius = settings.Get(EscapeRadius, Math.Max(2, Math.Sqrt((c.Real * c.Real) + (c.Imaginary * c.Imaginary)))),
            DeepestExponent = settings.TryGet(DeepestExponent, out int exponent) ? exponent : null,
        };
        return new EscapeSubject(iterations == Auto ? set : set with { Iterations = iterations }, iterations == Auto);
    }
}
