using System.Numerics;

namespace RenderFarm.Fractals.Tests.Library;

public class FractalTests
{
    private static readonly FractalView Small = new(new Complex(-2, -0.5), new Complex(1, 1.5), 150, 130);

    [Theory]
    [InlineData(0, 0, 10, 271560)]
    [InlineData(-1, 0, 10, 135320)]
    [InlineData(-1, 0, 20, 122884)]
    [InlineData(-1, 0, 30, 122168)]
    [InlineData(0.3, 0, 10, 238296)]
    [InlineData(0.3, 0, 20, 23736)]
    [InlineData(0.3, 0, 30, 6300)]
    [InlineData(0, 0.75, 10, 123792)]
    [InlineData(0, 0.75, 20, 62618)]
    [InlineData(0, 0.75, 30, 34952)]
    [InlineData(0.4, 0.6, 10, 61306)]
    [InlineData(0.4, 0.6, 20, 10742)]
    [InlineData(0.4, 0.6, 30, 1774)]
    public void Julia_sets_have_the_published_numbers_of_pixels(double re, double im, int iterations, int inside)
    {
        var view = new FractalView(new Complex(-1.7, -1.7), new Complex(1.7, 1.7), 1000, 1000) { SampleCorners = true };

        int counted = 0;
        foreach (int number in Fractal.JuliaViewer(new Complex(re, im), view, iterations))
        {
            counted += number == Fractal.Inside ? 1 : 0;
        }

        Assert.Equal(inside, counted);
    }

    [Theory]
    [InlineData(0, -1, -1)]
    [InlineData(0, 1, -1)]
    [InlineData(-0.5, 0.5, -1)]
    [InlineData(0, 0.4, -1)]
    [InlineData(-2, 0, -1)]
    [InlineData(0.25, 0, -1)]
    [InlineData(0, -1.01, 8)]
    [InlineData(0, 1.01, 8)]
    [InlineData(0.4, 0, 7)]
    [InlineData(0, 2, 2)]
    public void Points_have_the_published_leaving_numbers(double re, double im, int leaving)
    {
        var c = new Complex(re, im);

        Assert.Equal(leaving, Fractal.LeavingNumber(c));
        Assert.Equal(leaving < 0, Fractal.InMandelbrot(c));
        Assert.Equal(leaving, Fractal.MandelbrotViewer(new FractalView(c - new Complex(1, 1), c + new Complex(1, 1), 1, 1))[0, 0]);
    }

    [Fact]
    public void The_last_iteration_counts_and_so_does_the_start()
    {
        Assert.Equal(7, Fractal.LeavingNumber(0.4, iterations: 7));
        Assert.Equal(Fractal.Inside, Fractal.LeavingNumber(0.4, iterations: 6));
        Assert.Equal(0, Fractal.LeavingNumber(0, iterations: 0, start: 2.5));
    }

    [Fact]
    public void Iterating_a_function_lists_the_start_and_every_step()
    {
        Complex i = Complex.ImaginaryOne;

        Assert.Equal([0, i, -1 + i, -i, -1 + i, -i], Fractal.IterateFunction(z => (z * z) + i, 0, 5));
        Assert.Equal([i], Fractal.IterateFunction(Complex.Sin, i, 0));
    }

    [Fact]
    public void Grids_hold_each_pixels_leaving_number_with_the_top_row_first()
    {
        var c = new Complex(0.36, 0.1);
        var (mandelbrot, julia) = (Fractal.MandelbrotViewer(Small), Fractal.JuliaViewer(c, Small));

        Assert.Equal((130, 150), (mandelbrot.GetLength(0), mandelbrot.GetLength(1)));
        Assert.InRange((Small.PointAt(0, 0) - new Complex(-1.99, 1.5 - (1.0 / 130))).Magnitude, 0, 1e-15);
        for (int i = 0; i < 130 * 150; i++)
        {
            var (row, column) = Math.DivRem(i, 150);
            Assert.Equal(Fractal.LeavingNumber(Small.PointAt(column, row)), mandelbrot[row, column]);
            Assert.Equal(Fractal.LeavingNumber(c, start: Small.PointAt(column, row)), julia[row, column]);
        }
    }

    [Fact]
    public void The_default_view_is_800_by_600_and_gives_about_the_sets_area()
    {
        int[,] numbers = Fractal.MandelbrotViewer(new FractalView(new Complex(-2.5, -1.5), new Complex(1.5, 1.5)), 20000);

        Assert.Equal((600, 800), (numbers.GetLength(0), numbers.GetLength(1)));
        Assert.Equal(1.50659, numbers.Cast<int>().Count(number => number < 0) * 12.0 / numbers.Length, 0.003);
    }

    [Fact]
    public void A_view_narrower_than_doubles_can_divide_has_no_blocks()
    {
        var view = new FractalView(new Complex(-1e-16, 1), new Complex(1e-16, Math.BitIncrement(1)), 1, 64);

        // The column holds only two doubles, and the lower is i, which is inside.
        Assert.InRange(Fractal.MandelbrotViewer(view).Cast<int>().Distinct().Count(), 3, 64);
        Assert.DoesNotContain(Fractal.Inside, Fractal.MandelbrotViewer(view).Cast<int>());
        Assert.Equal(Fractal.Inside, Fractal.MandelbrotViewer(view, iterations: 0)[0, 0]);
        Assert.Equal(Fractal.MandelbrotViewer(view), Fractal.MandelbrotViewer(view, int.MaxValue));
    }

    [Fact]
    public void A_large_julia_constant_widens_the_escape_radius()
    {
        // 3 is a fixed point of z^2 - 6.
        var view = new FractalView(new Complex(2, -1), new Complex(4, 1), 1, 1);

        Assert.Equal(Fractal.Inside, Fractal.JuliaViewer(-6, view)[0, 0]);
        Assert.Equal(0, Fractal.JuliaViewer(-6, view, escapeRadius: 2)[0, 0]);
    }

    [Fact]
    public void Every_bad_argument_is_named()
    {
        Complex nan = new(0, double.NaN), one = new(1, 1);
        (string Name, Action Call)[] calls =
        [
            ("min", () => _ = new FractalView(nan, one)),
            ("max", () => _ = new FractalView(0, Complex.Infinity)),
            ("max", () => _ = new FractalView(one, 0)),
            ("max", () => _ = new FractalView(0, 1)),
            ("width", () => _ = new FractalView(0, one, 0)),
            ("height", () => _ = new FractalView(0, one, 1, 1_000_001)),
            ("column", () => Small.PointAt(150, 0)),
            ("row", () => Small.PointAt(0, -1)),
            ("function", () => Fractal.IterateFunction(null, 0, 1)),
            ("start", () => Fractal.IterateFunction(z => z, nan, 1)),
            ("count", () => Fractal.IterateFunction(z => z, 0, -1)),
            ("c", () => Fractal.InMandelbrot(nan)),
            ("iterations", () => Fractal.LeavingNumber(0, -1)),
            ("start", () => Fractal.LeavingNumber(0, 1, nan)),
            ("view", () => Fractal.MandelbrotViewer(null)),
            ("view", () => Fractal.MandelbrotViewer(new FractalView(0, one, 1_000_000, 1_000_000))),
            ("iterations", () => Fractal.MandelbrotViewer(Small, -1)),
            ("power", () => Fractal.MandelbrotViewer(Small, power: 1)),
            ("escapeRadius", () => Fractal.MandelbrotViewer(Small, escapeRadius: double.NaN)),
            ("c", () => Fractal.JuliaViewer(nan, Small)),
        ];

        Assert.All(calls, call => Assert.Equal(call.Name, Assert.ThrowsAny<ArgumentException>(call.Call).ParamName));
    }

    [Fact]
    public void A_cancelled_viewer_throws() =>
        Assert.ThrowsAny<OperationCanceledException>(() => Fractal.MandelbrotViewer(Small, cancellationToken: new CancellationToken(true)));
}
