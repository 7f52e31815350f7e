using System.Numerics;
using System.Text.Json;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.EndToEnd.Tests;

public sealed class MapTests : IDisposable
{
    private static readonly string[] Square = ["--center", "0", "--radius", "2", "--size", "100x100"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_burning_ship_is_the_formula_that_defines_it()
    {
        NpyFile ship = await NumbersAsync("--fractal", "burning-ship", "--iterations", "20");
        NpyFile formula = await NumbersAsync("--formula", "(abs(re(z)) + i abs(im(z)))^2 + c", "--iterations", "20", "--tile", "32");

        Assert.Equal(ship.Values, formula.Values);
        Assert.True(ship.Values[5000..].Count(n => n < 0) > 2 * ship.Values[..5000].Count(n => n < 0), "It lies upside down.");
    }

    [Fact]
    public async Task A_formula_stays_itself_at_depths_where_other_sets_are_perturbed()
    {
        // The fixed point 1 of 2z^2 - 1 repels by a factor of 4, so 1 + 1e-11 takes 19 steps to pass 2.
        string[] view = ["--center", "1.00000000001", "--radius", "1e-12", "--size", "1x1", "--iterations", "99"];

        (await Tool.RunAsync(["render", "--fractal", "julia", "--formula", "2z^2 - 1", .. view, "-o", folder["a.npy"]])).Succeeded();

        Assert.Equal([19], NpyFile.Read(folder["a.npy"]).Values);
    }

    [Fact]
    public async Task A_formula_that_never_leaves_its_start_points_to_z0() =>
        Assert.Contains("--z0", (await Tool.RunAsync("render", "--formula", "c z (1 - z)", "--size", "16", "-o", folder["a.npy"])).Error);

    [Fact]
    public async Task Newton_numbers_and_colours_each_root()
    {
        NpyFile roots = await NumbersAsync("--fractal", "newton", "--formula", "z^3 + 1");
        (await Tool.RunAsync(["render", "--fractal", "newton", .. Square, "--palette", "red,green,blue", "-o", folder["n.png"]])).Succeeded();
        using var image = Image.Load<Rgb24>(folder["n.png"]);

        Assert.Equal((0, 1, 2), (roots[25, 50], roots[62, 71], roots[62, 28]));
        Assert.True(image[25, 50].R > image[25, 50].G && image[62, 71].G > image[62, 71].R && image[62, 28].B > image[62, 28].G);
        Assert.True(image[25, 50].R > image[0, 50].R, "A start nearer to its root is lighter.");
    }

    [Fact]
    public async Task An_orbit_gives_its_points_and_its_fate()
    {
        JsonElement cycle = (await Tool.RunAsync("orbit", "--c", "i", "--iterations", "4", "--json")).Json;
        JsonElement leaver = (await Tool.RunAsync("orbit", "--c", "1.01i", "--json")).Json;
        string text = (await Tool.RunAsync("orbit", "rabbit")).Succeeded().Output;

        Assert.Equal("""{"points":[[0,0],[0,1],[-1,1],[0,-1],[-1,1]],"leavingNumber":null,"connected":true,"period":2}""", cycle.GetRawText());
        Assert.EndsWith("""]],"leavingNumber":8,"connected":false,"period":null}""", leaver.GetRawText());
        Assert.Equal(18, leaver.GetProperty("points").GetArrayLength());
        Assert.Matches(@"(?s)z1 +-0.123\+0.745i.*z100 .*Period: +3\s+Julia set: +connected", text);
    }

    [Fact]
    public async Task An_orbits_picture_marks_its_points_for_any_tiling()
    {
        string[] orbit = ["orbit", "--c", "i", "--center", "0", "--radius", "1.5", "--size", "600x600", "--samples", "1", "--json"];

        JsonElement json = (await Tool.RunAsync([.. orbit, "-o", folder["a.png"]])).Json;
        (await Tool.RunAsync([.. orbit, "--tile", "48", "-o", folder["b.png"]])).Succeeded();
        using var image = Image.Load<Rgb24>(folder["a.png"]);
        Rgb24 At(Complex z) => image[(int)(300 + (200 * z.Real)), (int)(300 - (200 * z.Imaginary))];

        Assert.Equal(2, json.GetProperty("period").GetInt32());
        Assert.Equal(File.ReadAllBytes(folder["a.png"]), File.ReadAllBytes(folder["b.png"]));
        Assert.Equal(new Rgb24(0x2E, 0xE6, 0x6B), At(0));
        Assert.All([new Complex(0, 1), new Complex(-1, 1), new Complex(0, -1)], z => Assert.Equal(new Rgb24(0xFF, 0x3B, 0x30), At(z)));
        Assert.Equal(new Rgb24(255, 255, 255), At(new Complex(-0.5, 1)));
    }

    [Theory]
    [InlineData("--c", "orbit")]
    [InlineData("--fractal", "orbit", "--c", "1", "--fractal", "newton")]
    [InlineData("character 4", "orbit", "--c", "1", "--formula", "z^2$")]
    [InlineData("--formula", "orbit", "--c", "1", "--fractal", "tricorn", "--formula", "z+c")]
    public async Task A_bad_orbit_is_refused(string words, params string[] arguments) => (await Tool.RunAsync(arguments)).Refused(words);

    private async Task<NpyFile> NumbersAsync(params string[] options)
    {
        (await Tool.RunAsync(["render", .. options, .. Square, "-o", folder["n.npy"]])).Succeeded();
        return NpyFile.Read(folder["n.npy"]);
    }
}
