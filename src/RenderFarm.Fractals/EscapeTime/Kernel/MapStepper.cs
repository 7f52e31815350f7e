using System.Runtime.CompilerServices;
using RenderFarm.Fractals.EscapeTime.Maps;
using RenderFarm.Fractals.Lanes;
using static RenderFarm.Fractals.EscapeTime.Kernel.Planes;

namespace RenderFarm.Fractals.EscapeTime.Kernel;

/// <summary>The two inner loops. Neither may call anything: a vector that lives across a call is kept in memory.</summary>
/// <param name="drift">How fast c changes as the sample moves: 1 in a Mandelbrot set and 0 in a Julia set.</param>
internal sealed unsafe class MapStepper<T, TMap, TTangents>(TMap map, double drift) : Stepper
    where T : unmanaged, ILanes<T>
    where TMap : struct, IOrbitMap
    where TTangents : struct
{
    /// <summary>Vectors that walk together: enough to hide a step's trip through memory, and no more, as all wait for the last.</summary>
    private const int Walkers = 8;

#pragma warning disable IDE0044 // A readonly field of a generic struct is copied before every call.
    private TMap map = map;
#pragma warning restore IDE0044

    public override int Tangents => typeof(TTangents) == typeof(NoTangent) ? 0 : typeof(TTangents) == typeof(OneTangent) ? 1 : 2;

    [MethodImpl(Jit.Hot)]
    public override void Walk(double* points, int count, int steps, double limit)
    {
        T.Store(T.All(double.NaN), ref points[X + count]);
        T bound = T.All(limit);
        for (int first = 0; first < count; first += Walkers * T.Count)
        {
            double* end = points + Math.Min(count, first + (Walkers * T.Count));
            uint moving = 1;
            for (int step = 0; step < steps && moving != 0; step++)
            {
                moving = 0;
                for (double* p = points + first; p < end; p += T.Count)
                {
                    T x = T.Load(in p[X]);
                    T y = T.Load(in p[Y]);
                    T norm = ComplexLanes.Norm(x, y);
                    if (typeof(TTangents) != typeof(NoTangent))
                    {
                        WalkTangent(p, Ax, norm, bound, T.All(drift), default);
                    }

                    if (typeof(TTangents) == typeof(TwoTangents))
                    {
                        WalkTangent(p, Bx, norm, bound, default, T.All(drift));
                    }

                    T nextX = x;
                    T nextY = y;
                    map.Step(ref nextX, ref nextY, T.Load(in p[Cx]), T.Load(in p[Cy]));
                    T tag = T.Load(in p[Tag]);
                    T.Store(T.IfAtMost(norm, bound, nextX, x), ref p[X]);
                    T.Store(T.IfAtMost(norm, bound, nextY, y), ref p[Y]);
                    T.Store(T.IfAtMost(norm, bound, tag + T.All(1), tag), ref p[Tag]);
                    moving |= T.BitsAtMost(norm, bound);
                }
            }
        }
    }

    // A step takes about seven cycles from start to end but only one and a half of the processor's time, so six are kept
    // under way. They fill twelve of AVX2's sixteen registers, which is why c is read from memory.
    // With a tangent, the last three pairs are the derivatives of the first three.
    [MethodImpl(Jit.Hot)]
    public override int Sprint(double* points, int count, int steps, double limit, int* found)
    {
        int group = (typeof(TTangents) == typeof(NoTangent) ? 6 : 3) * T.Count;
        int* end = found;
        for (int first = 0; first < count; first += group)
        {
            double* p = points + first;
            double* q = p + (typeof(TTangents) == typeof(NoTangent) ? 3 * T.Count : Ax);
            Take(p, out T x0, out T y0);
            Take(p + T.Count, out T x1, out T y1);
            Take(p + (2 * T.Count), out T x2, out T y2);
            Take(q, out T x3, out T y3);
            Take(q + T.Count, out T x4, out T y4);
            Take(q + (2 * T.Count), out T x5, out T y5);
            int left = steps;
            do
            {
                Advance(p, 0, ref x0, ref y0, ref x3, ref y3);
                Advance(p, T.Count, ref x1, ref y1, ref x4, ref y4);
                Advance(p, 2 * T.Count, ref x2, ref y2, ref x5, ref y5);
            }
            while (--left > 0);

            ulong within = Put(p, x0, y0, limit) | (Put(p + T.Count, x1, y1, limit) << T.Count)
                | (Put(p + (2 * T.Count), x2, y2, limit) << (2 * T.Count)) | (Put(q, x3, y3, limit) << (3 * T.Count))
                | (Put(q + T.Count, x4, y4, limit) << (4 * T.Count)) | (Put(q + (2 * T.Count), x5, y5, limit) << (5 * T.Count));
            for (int i = 0; i < group; i += T.Count)
            {
                T.Store(T.Load(in p[Tag + i]) + T.All(steps), ref p[Tag + i]);
            }

            end = Places.Append(end, ~within, first, Math.Min(group, count - first));
        }

        return (int)(end - found);
    }

    [MethodImpl(Jit.Inline)]
    private static void Take(double* p, out T x, out T y)
    {
        T.Store(x = T.Load(in p[X]), ref p[Before + X]);
        T.Store(y = T.Load(in p[Y]), ref p[Before + Y]);
    }

    [MethodImpl(Jit.Inline)]
    private static ulong Put(double* p, T x, T y, double limit)
    {
        T.Store(x, ref p[X]);
        T.Store(y, ref p[Y]);
        return T.BitsAtMost(ComplexLanes.Norm(x, y), T.All(limit));
    }

    [MethodImpl(Jit.Inline)]
    private void Advance(double* p, int at, ref T x, ref T y, ref T u, ref T v)
    {
        if (typeof(TTangents) == typeof(NoTangent))
        {
            map.Step(ref u, ref v, T.Load(in p[Cx + at + (3 * T.Count)]), T.Load(in p[Cy + at + (3 * T.Count)]));
        }
        else
        {
            map.Push(x, y, T.Load(in p[Cx + at]), T.Load(in p[Cy + at]), ref u, ref v, T.All(drift), default);
        }

        map.Step(ref x, ref y, T.Load(in p[Cx + at]), T.Load(in p[Cy + at]));
    }

    [MethodImpl(Jit.Inline)]
    private void WalkTangent(double* p, int plane, T norm, T bound, T ex, T ey)
    {
        T dx = T.Load(in p[plane]);
        T dy = T.Load(in p[plane + Stride]);
        T nextX = dx;
        T nextY = dy;
        map.Push(T.Load(in p[X]), T.Load(in p[Y]), T.Load(in p[Cx]), T.Load(in p[Cy]), ref nextX, ref nextY, ex, ey);
        T.Store(T.IfAtMost(norm, bound, nextX, dx), ref p[plane]);
        T.Store(T.IfAtMost(norm, bound, nextY, dy), ref p[plane + Stride]);
    }
}
