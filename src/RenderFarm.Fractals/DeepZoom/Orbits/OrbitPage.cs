using System.Runtime.CompilerServices;
using RenderFarm.Fractals.DeepZoom.Arithmetic;
using RenderFarm.Fractals.Lanes;

namespace RenderFarm.Fractals.DeepZoom.Orbits;

/// <summary>
/// Up to <see cref="Steps"/> steps of a reference orbit, with the points at both ends and the skips within. Pages start at
/// index 1, because no skip holds over the step from zero, and the longest skips start where a page does.
/// </summary>
internal sealed class OrbitPage
{
    public const int Steps = 8192;

    /// <summary>The steps in the shortest skip that is stored.</summary>
    public const int LeafSteps = 8;

    private readonly Dynamics map;
    private readonly StrongBox<OrbitPoint>?[] delicate = new StrongBox<OrbitPoint>[Steps + 1];

    private OrbitPage(Dynamics map) => this.map = map;

    /// <summary>Good for the points that are not delicate.</summary>
    public double[] Re { get; } = new double[Steps + 1];

    /// <inheritdoc cref="Re"/>
    public double[] Im { get; } = new double[Steps + 1];

    public SkipTree Skips { get; } = new(Steps / LeafSteps);

    public Skip Whole { get; private set; }

    /// <summary>About how much memory a page takes, with few delicate points.</summary>
    public static long Bytes => Steps * ((3 * sizeof(double)) + (2 * Unsafe.SizeOf<Skip>() / LeafSteps));

    /// <summary>Traces on from where <paramref name="tracer"/> stands. <paramref name="pause"/> is called every few steps.</summary>
    [MethodImpl(Jit.Hot)]
    public static OrbitPage Trace<T>(OrbitTracer tracer, Dynamics map, Action pause)
        where T : unmanaged, ILanes<T>
    {
        OrbitPage page = new(map);
        page.Put(0, tracer.Point);
        for (int offset = 0; offset < Steps && !tracer.Ended;)
        {
            Skip leaf = new(tracer.Point, map);
            while (true)
            {
                tracer.Step<T>();
                page.Put(++offset, tracer.Point);
                if (offset % LeafSteps == 0 || tracer.Ended)
                {
                    break;
                }

                leaf.Append(new Skip(tracer.Point, map));
            }

            page.Skips.Add(leaf);
            pause();
        }

        page.Whole = page.Skips.Close();
        return page;
    }

    /// <summary>How far from <paramref name="offset"/> towards <paramref name="last"/> no point is delicate.</summary>
    [MethodImpl(Jit.Inline)]
    public int LastPlain(int offset, int last)
    {
        while (offset <= last && delicate[offset] is null)
        {
            offset++;
        }

        return offset - 1;
    }

    [MethodImpl(Jit.Hot)]
    public OrbitPoint PointAt(int offset) =>
        delicate[offset] is { } exact ? exact.Value : new(new Scaled(Re[offset]), new Scaled(Im[offset]), map.Radius);

    [MethodImpl(Jit.Hot)]
    private void Put(int offset, in OrbitPoint point)
    {
        (Re[offset], Im[offset]) = (point.Re.In(0), point.Im.In(0));
        if (point.IsDelicate(map.Power))
        {
            delicate[offset] = new(point);
        }
    }
}
