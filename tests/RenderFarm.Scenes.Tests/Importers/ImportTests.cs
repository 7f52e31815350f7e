using RenderFarm.Scenes.Options;
using RenderFarm.Scenes.Tests.Files;
using static RenderFarm.Scenes.Tests.Given;

namespace RenderFarm.Scenes.Tests.Importers;

public class ImportTests
{
    [Theory]
    [InlineData("a.kfr", null, "center=-1.25+0.03125i radius=5e-51 flip=true rotate=30 power=2 iterations=4000")]
    [InlineData("a.kfr", "Power: 3\nImagPointsUp: 1\nRotate: 9", "center=0 radius=2 power=3")]
    [InlineData("a.kfr", "FractalType: 1", "fractal=burning-ship center=0 radius=2 flip=true")]
    [InlineData("a.kfr", "fractaltype: 4", "fractal=tricorn center=0 radius=2 flip=true")]
    [InlineData("a.f3.toml", null, "center=-1.25000000000000000001+0.5i radius=1e-30 rotate=-20 iterations=1024")]
    [InlineData("a.toml", "[location]\nzoom = '4'\n[transform]\nreflect = true", "center=0 radius=0.5 flip=true iterations=1024")]
    [InlineData("a.f3.toml", "transform.vertical_flip = true\ntransform.rotate = 5", "center=0 radius=2 flip=true rotate=5 iterations=1024")]
    [InlineData("a.f3.toml", "[[formula]]\nabs_x = true\nabs_y = true\npower = 3", "fractal=burning-ship power=3 center=0 radius=2 iterations=1024")]
    [InlineData("a.f3.toml", "[[formula]]\nopcodes = 'negy store sqr mul add'", "fractal=tricorn power=3 center=0 radius=2 iterations=1024")]
    [InlineData("a.f3.toml", "[[formula]]\n[[formula]]\nopcodes = 'sqr add'", "center=0 radius=2 iterations=1024")]
    [InlineData("a.par", null, "center=-0.5+0.25i radius=0.125 iterations=300")]
    [InlineData("a.par#SECOND", null, "fractal=julia c=-1+0.25i center=0 radius=1.5")]
    [InlineData("a.par", "x { center-mag=0/0/1/1/25/0 }", "center=0 radius=1 rotate=25")]
    [InlineData("a.par", "x { center-mag=0/0/1/-1 }", "center=0 radius=1 rotate=180 flip=true")]
    [InlineData("a.par", "x { center-mag=0/0/0.25/0.5 }", "min=-10.666666666666666666666666666666-4i max=10.666666666666666666666666666666+4i stretch=true")]
    [InlineData("a.par", "x { corners=3/-3/-4/4/-3/4 }", "center=0 radius=3 rotate=90")]
    [InlineData("a.par", "x { corners=-4/4/3/-3 }", "center=0 radius=3 flip=true")]
    public void A_location_shows_the_same_place_the_same_way_up(string name, string? text, string options)
    {
        static string Place(Settings settings)
        {
            var scene = Scene.From(settings);
            var set = ((EscapeTime.EscapeSubject)scene.Subject).Set;
            return $"{set} {scene.View with { HalfWidth = 0, HalfHeight = 0, RotationDegrees = scene.View.RotationDegrees + 0.0 }} "
                + $"{scene.View.HalfWidth.ToDouble():G12} {scene.View.HalfHeight.ToDouble():G12}";
        }

        Assert.Equal(Place(SettingsOf(options)), Place(Specimens.Load(name, text)));
    }

    [Theory]
    [InlineData("a.kfr", "FractalType: 1\nUseHybridFormula: 1", "hybrid")]
    [InlineData("a.kfr", "FractalType: 7", "fractal type 7")]
    [InlineData("a.kfr", "Zoom: 1\nStretchAmount: 0.5", "skew")]
    [InlineData("a.kfr", "Zoom: 1E20000", "a.kfr:1: Zoom")]
    [InlineData("a.kfr", "Name: nothing", "no Kalles Fraktaler location")]
    [InlineData("a.f3.toml", "transform.stretch_amount = 1.5", "skew")]
    [InlineData("a.f3.toml", "[[formula]]\n[[formula]]\npower = 3", "hybrid")]
    [InlineData("a.f3.toml", "[[formula]]\nabs_x = true", "absx")]
    [InlineData("a.f3.toml", "[[formula]]\nopcodes = 'absx absy mul add'", "absx absy mul add")]
    [InlineData("a.par", "x { type=ifs }", "\"ifs\"")]
    [InlineData("a.par", "x { center-mag=0/0/1/1/0/12 }", "skew")]
    [InlineData("a.par", "x { type = julia }", "no spaces")]
    [InlineData("a.par", "x { maxiter=5", "cut off")]
    [InlineData("a.par#third", null, "first, second")]
    [InlineData("a.map", "1 2 3\n4 5 256", "a.map:2")]
    [InlineData("a.kfp", "Colors: 1,2,3,4", "threes")]
    [InlineData("a.ggr", "GIMP Gradient\n2\n0 0.5 1 0 0 0 1 1 1 1 1 0 0", "cut off")]
    public void What_we_lack_is_refused_by_name(string name, string? text, string words) =>
        Assert.Contains(words, Refusal(() => Specimens.Load(name, text)));

    [Theory]
    [InlineData("a.map", null, "0 #ff0000, 0.5 #0080ff")]
    [InlineData("a.kfp", null, "0 #ff0000, 0.5 #0080ff")]
    [InlineData("a.ugr", null, "0 #ff0000, 0.5 #0080ff")]
    [InlineData("a.ugr#two", null, "0.25 #00ff00")]
    [InlineData("a.kfr", null, "0 #0000ff, 0.5 #100000")]
    [InlineData("a.par", null, "0 #000000, 0.33 #800000, 0.67 #ff0000")]
    [InlineData("a.ggr", null, "0 #ff0000, 0.25 #800080, 1 #0000ff")]
    [InlineData("a.ggr", "GIMP Gradient\n1\n0 0,5 1 1 0 0 1 0 0 1 1 5 0 0 0", "0 #ff0000, 0.5 #ff0000, 0.5 #0000ff, 1 #0000ff")]
    public void A_palette_has_its_colours_in_their_places(string name, string? text, string stops) => Assert.Equal(
        stops, string.Join(", ", Scene.From(Specimens.Load(name, text)).Look.Palette.Stops.Select(stop => $"{stop.Position:0.##} {stop.Color}")));

    [Theory]
    [InlineData(1, "#00ff00")]
    [InlineData(2, "#ff00ff")]
    public void A_gradient_goes_round_the_hues_the_way_it_says(int way, string middle)
    {
        var palette = Scene.From(Specimens.Load("a.ggr", $"GIMP Gradient\n1\n0 0.5 1 1 0 0 1 0 0 1 1 0 {way}")).Look.Palette;
        Assert.Equal(middle, palette.Stops.Single(stop => stop.Position == 0.5).Color.ToString());
    }

    [Fact]
    public void Kalles_Fraktalers_divisor_and_offset_set_the_pace()
    {
        var look = Scene.From(Specimens.Load("a.kfr")).Look;
        Assert.Equal((512, 0.25), (look.Period, look.Offset));
    }

    [Theory]
    [InlineData("a.par", null, "second")]
    [InlineData("a.kfr", "Zoom: 1\nColors: 1,2,3,\nColorMethod: 7\nSlopes: 1", "ColorMethod, Slopes")]
    public void What_was_passed_over_gets_one_notice(string name, string? text, string words)
    {
        List<string> notices = [];
        Specimens.Load(name, text, notices);
        Assert.Contains(words, Assert.Single(notices));
    }
}
