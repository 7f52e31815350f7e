using System.Numerics;

namespace RenderFarm.Fractals.Tests.Library;

public class FractalCurveTests
{
    private static readonly double Triangle = Math.Sqrt(3) / 4;

    public static TheoryData<int> Depths => [0, 1, 2, 3, 4, 20, 50];

    [Theory]
    [MemberData(nameof(Depths))]
    public void Lengths_are_the_published_ones(int n)
    {
        Near(Math.Pow(4.0 / 3, n), FractalCurve.Koch(n).Length);
        Near(3 * Math.Pow(4.0 / 3, n), FractalCurve.Snowflake(n).Length);
        Near(3 * Math.Pow(1.5, n), FractalCurve.Sierpinski(n).Length);
        Near(Math.Pow(2, n), FractalCurve.Minkowski(n).Length);
        Near(4 * Math.Pow(2, n), FractalCurve.Minkowski(n, onSquare: true).Length);
        Near(Math.Pow(2, n) - Math.Pow(2, -n), FractalCurve.Hilbert(n).Length);
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void Areas_are_the_published_ones(int n)
    {
        Near(Triangle * (1.6 - (0.6 * Math.Pow(4.0 / 9, n))), FractalCurve.Snowflake(n).Area.Value);
        Near(Triangle * Math.Pow(0.75, n), FractalCurve.Sierpinski(n).Area.Value);
        Near(1, FractalCurve.Minkowski(n, onSquare: true).Area.Value);
        Assert.Null(FractalCurve.Koch(n).Area);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void The_listed_points_have_the_length_and_area_that_were_measured_without_them(int n)
    {
        FractalCurve[] curves =
        [
            FractalCurve.Koch(n), FractalCurve.Snowflake(n), FractalCurve.Sierpinski(n), FractalCurve.Minkowski(n),
            FractalCurve.Minkowski(n, onSquare: true), FractalCurve.Hilbert(n), FractalCurve.Weierstrass(terms: n + 1),
        ];
        foreach (FractalCurve curve in curves)
        {
            var steps = curve.Paths().SelectMany(path => path.Zip(path.Skip(1))).ToList();
            Near(curve.Length, steps.Sum(step => (step.Second - step.First).Magnitude));
            if (curve.Area is { } area)
            {
                Near(area, Math.Abs(steps.Sum(step => (Complex.Conjugate(step.First) * step.Second).Imaginary)) / 2);
                Assert.All(curve.Paths(), path => Assert.Equal(path[0], path[^1]));
            }
        }

        Assert.Equal(Math.Pow(3, n), FractalCurve.Sierpinski(n).Paths().Length);
    }

    [Fact]
    public void The_sausage_goes_along_up_along_down_down_along_up_along()
    {
        Complex[] path = Assert.Single(FractalCurve.Minkowski(1).Paths());
        Complex up = Complex.ImaginaryOne;
        Assert.Equal([1, up, 1, -up, -up, 1, up, 1], path.Zip(path.Skip(1), (a, b) => 4 * (b - a)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Hilbert_visits_each_cell_centre_once_by_single_steps(int n)
    {
        Complex[] cells =
            [.. Assert.Single(FractalCurve.Hilbert(n).Paths()).Select(point => (point * (1 << n)) - new Complex(0.5, 0.5))];
        IEnumerable<int> side = Enumerable.Range(0, 1 << n);
        Assert.Equal(
            side.SelectMany(x => side.Select(y => new Complex(x, y))), cells.OrderBy(z => z.Real).ThenBy(z => z.Imaginary));
        Assert.All(cells.Zip(cells.Skip(1)), step => Assert.Equal(1, (step.Second - step.First).Magnitude));
    }

    [Theory]
    [InlineData(1.25)]
    [InlineData(1.5)]
    [InlineData(1.75)]
    public void Weierstrass_is_the_published_sum(double s)
    {
        Complex[] graph = Assert.Single(FractalCurve.Weierstrass(3, s, 50).Paths());
        Assert.Equal((-1, 1), (graph[0].Real, graph[^1].Real));

        // No double holds the phase of a wave past the 23rd, so those can differ by their whole size.
        double slack = 2 * Enumerable.Range(24, 27).Sum(k => Math.Pow(3, (s - 2) * k));
        Assert.All(graph.Where((_, i) => i % 97 == 0), point => Assert.Equal(
            Enumerable.Range(1, 50).Sum(k => Math.Pow(3, (s - 2) * k) * Math.Sin(Math.Pow(3, k) * point.Real)), point.Imaginary,
            slack));
    }

    [Fact]
    public void Arguments_out_of_range_are_named()
    {
        Assert.Throws<ArgumentOutOfRangeException>("depth", () => FractalCurve.Koch(-1));
        Assert.Throws<ArgumentOutOfRangeException>("depth", () => FractalCurve.Hilbert(51));
        Assert.Throws<ArgumentOutOfRangeException>("lambda", () => FractalCurve.Weierstrass(lambda: 1));
        Assert.Throws<ArgumentOutOfRangeException>("s", () => FractalCurve.Weierstrass(s: double.NaN));
        Assert.Throws<InvalidOperationException>(FractalCurve.Koch(20).Paths);
    }

    private static void Near(double expected, double actual) => Assert.Equal(expected, actual, 1e-10 * expected);
}
