using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Fractals.Lanes;
using RenderFarm.Imaging.Pixels;

namespace RenderFarm.Imaging.Zooms;

/// <summary>
/// Draws frames from a strip. A pixel mixes the two levels whose samples are nearest to its own size, so the filter is equally
/// wide all over the frame and no ring shows where one level gives way to the next.
/// </summary>
/// <param name="windows">Together they hold every level, from the finest.</param>
internal sealed class StripResampler(StripShape shape, IReadOnlyList<StripWindow> windows)
{
    private readonly PolarTable table = new(shape);

    /// <param name="rim">The strip's row at the frame's rim. The windows hold the rows that they need below it.</param>
    /// <param name="degrees">How far the frame is turned anticlockwise from the strip.</param>
    public void Draw(PixelBlock frame, double rim, double degrees, int threads)
    {
        List<LevelReader> levels = [];
        foreach (StripWindow window in windows)
        {
            for (int level = window.Finest; level <= window.Coarsest; level++)
            {
                levels.Add(new LevelReader(window, level, rim, degrees / 360));
            }
        }

        Parallel.For(
            0, table.Shelves.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, shelf => Draw(frame, table.Shelves[shelf], levels));
    }

    [SkipLocalsInit]
    [MethodImpl(Jit.Hot)]
    private void Draw(PixelBlock frame, PixelRun[] runs, List<LevelReader> levels)
    {
        Span<Vector128<float>> room = stackalloc Vector128<float>[PolarTable.LongestRun];
        float slope = (float)(1 / shape.RowsPerOctave);
        int size = frame.BytesPerPixel;
        foreach (PixelRun run in runs)
        {
            Span<Vector128<float>> sums = room[..run.Count];
            sums.Clear();
            if (run.Level < 0 || run.Level == shape.TopLevel)
            {
                levels[Math.Max(run.Level, 0)].AddTo(sums, table, run.Start, 1, 0);
            }
            else
            {
                float coarser = (float)(shape.RimLevel - run.Level);
                levels[run.Level].AddTo(sums, table, run.Start, 1 - coarser, -slope);
                levels[run.Level + 1].AddTo(sums, table, run.Start, coarser, slope);
            }

            Light.Encode(sums, frame.Row(run.Y).Slice(run.X * size, run.Count * size));
        }
    }
}
