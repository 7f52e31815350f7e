using System.Numerics;
using System.Runtime.CompilerServices;
using RenderFarm.Fractals.Lanes;

namespace RenderFarm.Imaging.Zooms;

/// <summary>Pixels side by side in a frame that read the same level of the strip.</summary>
/// <param name="Start">Where their entries in the table begin.</param>
/// <param name="Level">The finer of the two levels that they mix. At -1 and at the top level they read only one.</param>
internal readonly record struct PixelRun(int X, int Y, int Count, int Start, int Level);

/// <summary>
/// Where each pixel of a frame lies on the strip. A zoom adds the same to every depth and a turn to every angle, so one table
/// serves the whole film. It goes block by block, because a block's texels fit the cache and a whole row's do not.
/// </summary>
internal sealed class PolarTable
{
    public const int LongestRun = 64;

    private const int BlockRows = 32;

    public PolarTable(StripShape shape)
    {
        // The last run is read in whole vectors.
        int length = (shape.FrameWidth * shape.FrameHeight) + Vector<float>.Count;
        (Turns, Depths) = (new float[length], new float[length]);
        Shelves = new PixelRun[(shape.FrameHeight + BlockRows - 1) / BlockRows][];
        for (int shelf = 0; shelf < Shelves.Length; shelf++)
        {
            Shelves[shelf] = Fill(shape, shelf * BlockRows);
        }
    }

    /// <summary>Angles, from 0 to 1, anticlockwise from the right.</summary>
    public float[] Turns { get; }

    /// <summary>Rows below the rim's.</summary>
    public float[] Depths { get; }

    /// <summary>The runs of each row of blocks.</summary>
    public PixelRun[][] Shelves { get; }

    [MethodImpl(Jit.Hot)]
    private PixelRun[] Fill(StripShape shape, int top)
    {
        List<PixelRun> runs = [];
        int at = top * shape.FrameWidth;
        for (int left = 0; left < shape.FrameWidth; left += LongestRun)
        {
            for (int y = top; y < Math.Min(top + BlockRows, shape.FrameHeight); y++)
            {
                for (int x = left; x < Math.Min(left + LongestRun, shape.FrameWidth); x++, at++)
                {
                    (double right, double up) = (x + 0.5 - (shape.FrameWidth / 2.0), (shape.FrameHeight / 2.0) - y - 0.5);
                    double turn = PortableAngles.Atan2(up, right) / (2 * Math.PI);
                    double depth = shape.DepthOf(Math.Sqrt((right * right) + (up * up)));
                    (Turns[at], Depths[at]) = ((float)(turn - Math.Floor(turn)), (float)depth);

                    int level = Math.Clamp((int)Math.Floor(shape.RimLevel + (depth / shape.RowsPerOctave)), -1, shape.TopLevel);
                    if (x > left && runs[^1].Level == level)
                    {
                        runs[^1] = runs[^1] with { Count = runs[^1].Count + 1 };
                    }
                    else
                    {
                        runs.Add(new PixelRun(x, y, 1, at, level));
                    }
                }
            }
        }

        return [.. runs];
    }
}
