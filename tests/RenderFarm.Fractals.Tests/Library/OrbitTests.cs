using System.Numerics;

namespace RenderFarm.Fractals.Tests.Library;

public class OrbitTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    [Fact]
    public void The_orbit_of_i_falls_into_a_cycle_of_two()
    {
        Orbit orbit = Orbit.Of(I, 5);

        Assert.Equal([0, I, -1 + I, -I, -1 + I, -I], orbit.Points);
        Assert.Equal((Fractal.Inside, 2, true), (orbit.LeavingNumber, orbit.Period, orbit.Connected));
    }

    [Fact]
    public void The_orbit_of_1_01i_has_the_published_points_and_goes_on_to_overflow()
    {
        Orbit orbit = Orbit.Of(1.01 * I);

        Assert.InRange((orbit.Points[2] - new Complex(-1.0201, 1.01)).Magnitude, 0, 1e-15);
        Assert.InRange((orbit.Points[4] - new Complex(-1.1033441479779194, 0.96691689217196)).Magnitude, 0, 1e-14);
        Assert.InRange((orbit.Points[10] - new Complex(-25.934812678057604, 8.464736394953507)).Magnitude, 0, 1e-11);
        Assert.Equal((18, 8, null, false), (orbit.Points.Count, orbit.LeavingNumber, orbit.Period, orbit.Connected));
    }

    [Theory]
    [InlineData(0, 0, true, 1)]
    [InlineData(-1, 0, true, 2)]
    [InlineData(-1.25, 0, true, 2)]
    [InlineData(-1.2501, 0, true, 4)]
    [InlineData(-0.75, 0, true, 1)]
    [InlineData(0.25, 0, true, 1)]
    [InlineData(0.25, 0.5, true, 1)]
    [InlineData(-2, 0, true, 1)]
    [InlineData(0.36, 0.1, true, 8)]
    [InlineData(-0.123, 0.745, true, 3)]
    [InlineData(-1.9, 0, true, null)]
    [InlineData(-0.3905408702184, -0.5867879073469687, true, null)]
    [InlineData(-0.123, 745, false, null)]
    [InlineData(0.3, 0, false, null)]
    [InlineData(0.2501, 0, false, null)]
    public void Periods_and_connectedness_do_not_depend_on_the_points_listed(double re, double im, bool connected, int? period)
    {
        Orbit orbit = Orbit.Of(new Complex(re, im), iterations: 3);

        Assert.Equal((connected, period), (orbit.Connected, orbit.Period));
    }

    [Fact]
    public void Connectedness_follows_the_critical_points_and_not_the_start()
    {
        Assert.True(Orbit.Of(-1, start: 5).Connected);
        Assert.False(Orbit.Of(-1, power: 3).Connected);
        Assert.False(Orbit.OfFormula("c z (1 - z)", 4.1).Connected);
        Assert.True(Orbit.OfFormula("c z (1 - z)", 3.2).Connected);
        Assert.Null(Orbit.OfFormula("c sin(z)", 1).Connected);
    }

    [Fact]
    public void A_formula_has_its_own_orbit()
    {
        Orbit logistic = Orbit.OfFormula("c z (1 - z)", 3.5, 1, start: 0.5);

        Assert.Equal([0.5, 0.875], logistic.Points);
        Assert.Equal(4, logistic.Period);
        Assert.Null(Orbit.OfFormula("z + c", 1e-9).Period);
    }

    [Fact]
    public void Every_bad_argument_is_named()
    {
        Assert.Throws<ArgumentOutOfRangeException>("c", () => Orbit.Of(Complex.NaN));
        Assert.Throws<ArgumentOutOfRangeException>("iterations", () => Orbit.Of(0, -1));
        Assert.Throws<ArgumentOutOfRangeException>("start", () => Orbit.Of(0, start: Complex.Infinity));
        Assert.Throws<ArgumentOutOfRangeException>("power", () => Orbit.Of(0, power: 65));
        Assert.Throws<ArgumentOutOfRangeException>("escapeRadius", () => Orbit.Of(0, escapeRadius: 0));
        Assert.Throws<ArgumentNullException>("formula", () => Orbit.OfFormula(null, 0));
        Assert.Throws<FormatException>(() => Orbit.OfFormula("z +", 0));
    }
}
