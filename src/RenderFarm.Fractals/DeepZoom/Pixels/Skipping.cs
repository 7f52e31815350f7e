using System.Runtime.CompilerServices;
using RenderFarm.Fractals.DeepZoom.Arithmetic;
using RenderFarm.Fractals.DeepZoom.Orbits;
using RenderFarm.Fractals.Lanes;
using RenderFarm.Fractals.Sampling;

namespace RenderFarm.Fractals.DeepZoom.Pixels;

/// <summary>Takes a cohort over every step that is linear for it. Skips are chained in scalar code and applied to the pixels once.</summary>
internal static class Skipping
{
    /// <summary>The bound on z loosens with each link of a chain, so after this many it is measured again.</summary>
    private const int MostLinks = 64;

    /// <summary>Whether it moved. <paramref name="z"/> and <paramref name="dc"/> bound the cohort's offsets.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool Advance<T>(Cohort cohort, DeepRules rules, Scaled z, Scaled dc, TileWork work)
        where T : unmanaged, ILanes<T>
    {
        (ReferenceOrbit orbit, int index) = (cohort.Orbit, cohort.Index);
        int last = Math.Min(orbit.End, index + (rules.Set.Iterations - cohort.Iteration));
        (LinearMap a, LinearMap b) = (LinearMap.Identity, new LinearMap(0, 0, 0, 0, 0));
        Skip single = default;
        for (int link = 0; link < MostLinks && index < last; link++)
        {
            scoped ref readonly Skip skip = ref orbit.LongestSkip(index, z, dc, last - index, work);
            if (Unsafe.IsNullRef(in skip))
            {
                single = new(orbit.PointAt(index, work), rules.Dynamics);
                if (!single.Holds(z, dc))
                {
                    break;
                }

                skip = ref single;
            }

            (a, b) = (skip.A * a, (skip.A * b) + skip.B);
            z = (skip.GainA * z) + (skip.GainB * dc);
            index += skip.Steps;
        }

        if (index == cohort.Index)
        {
            return false;
        }

        ScaledSteps.Transform<T>(cohort, rules, a, b, z.IsZero ? cohort.Exponent + a.Exponent : z.Exponent);
        cohort.Advance(index - cohort.Index);
        return true;
    }
}
