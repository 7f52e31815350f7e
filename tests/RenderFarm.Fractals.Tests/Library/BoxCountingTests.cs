namespace RenderFarm.Fractals.Tests.Library;

public class BoxCountingTests
{
    [Fact]
    public void Plain_figures_have_their_dimensions()
    {
        Assert.Equal(1, Boxes(700, (x, y) => y == 9 && x > 70).Dimension, 0.01);
        Assert.Equal(1, Boxes(700, (x, y) => Math.Abs(double.Hypot(x - 350, y - 350) - 300) < 0.5).Dimension, 0.03);
        Assert.Equal(2, Boxes(700, (x, y) => x is > 33 and < 601 && y is > 20 and < 555).Dimension, 0.01);
        Assert.Equal(Math.Log2(3), Boxes(1024, (x, y) => (x & y) == 0).Dimension, 0.03);
        Assert.Equal(
            (0, 1), (Boxes(99, (x, y) => x == y && x % 90 == 0).Dimension, Boxes(99, (x, y) => x == y && x % 90 == 0).R2));
    }

    [Fact]
    public void Counts_are_those_of_four_grids_counted_one_box_at_a_time()
    {
        Random random = new(3);
        HashSet<(int X, int Y)> dust =
            [(5, 7), .. Enumerable.Range(0, 900).Select(_ => (random.Next(5, 300), random.Next(7, 200)))];
        DimensionFit fit = Boxes(300, (x, y) => dust.Contains((x, y)));
        Assert.InRange(fit.R2, 0.5, 0.99);
        Assert.All(fit.Boxes.Where(box => box.Size < 12), box => Assert.Equal(
            new[] { (0, 0), (1, 3), (2, 2), (3, 1) }.Average(shift => dust.DistinctBy(p =>
                ((p.X - 5 + (box.Size * shift.Item1 / 4)) / box.Size, (p.Y - 7 + (box.Size * shift.Item2 / 4)) / box.Size))
                    .Count()),
            box.Count,
            0.5));
    }

    [Fact]
    public void A_smooth_surface_has_dimension_two_and_noise_nearly_three()
    {
        Random random = new(4);
        Assert.Equal(2, BoxCounting.Differential(Picture<byte>(256, (_, _) => 90)).Dimension, 0.01);
        Assert.Equal(2, BoxCounting.Differential(Picture(300, (x, _) => (byte)(x / 2))).Dimension, 0.02);
        Assert.InRange(BoxCounting.Differential(Picture(256, (_, _) => (byte)random.Next(256))).Dimension, 2.85, 3);
    }

    [Fact]
    public void Too_little_to_count_is_refused()
    {
        Assert.Throws<ArgumentException>("pixels", () => BoxCounting.Boxes(new bool[50, 50]));
        Assert.Throws<ArgumentException>("pixels", () => BoxCounting.Boxes(new bool[0, 0]));
        Assert.Throws<ArgumentException>("grey", () => BoxCounting.Differential(new byte[8, 500]));
    }

    private static DimensionFit Boxes(int side, Func<int, int, bool> holds) => BoxCounting.Boxes(Picture(side, holds));

    private static T[,] Picture<T>(int side, Func<int, int, T> at)
    {
        T[,] pixels = new T[side, side];
        for (int i = 0; i < side * side; i++)
        {
            pixels[i / side, i % side] = at(i % side, i / side);
        }

        return pixels;
    }
}
