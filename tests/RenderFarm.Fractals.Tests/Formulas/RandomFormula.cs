using System.Numerics;

namespace RenderFarm.Fractals.Tests.Formulas;

/// <summary>An expression as text, and as plain <see cref="Complex"/> arithmetic.</summary>
internal sealed record RandomFormula(string Text, Func<Complex, Complex, Complex> Value)
{
    private static readonly (string Name, Func<Complex, Complex> Apply)[] Functions =
    [
        ("sin", Complex.Sin), ("cos", Complex.Cos), ("tan", Complex.Tan), ("sinh", Complex.Sinh), ("cosh", Complex.Cosh),
        ("tanh", Complex.Tanh), ("exp", Complex.Exp), ("log", z => Complex.Log(z + Complex.Zero)), ("sqrt", z => Complex.Sqrt(z + Complex.Zero)),
        ("conj", Complex.Conjugate), ("abs", z => z.Magnitude), ("re", z => z.Real), ("im", z => z.Imaginary), ("-", z => -z),
    ];

    private static readonly (string Sign, Func<Complex, Complex, Complex> Apply)[] Operators =
    [
        ("+", Complex.Add), ("-", Complex.Subtract), ("*", Complex.Multiply), ("", Complex.Multiply), ("/", Complex.Divide),
        ("^", (a, b) => a == 0 && b != 0 && b.Real <= 0 ? Complex.NaN : Complex.Pow(a + Complex.Zero, b)),
    ];

    /// <summary>Its first operand is always a z, and its outermost function is the one that <paramref name="seed"/> counts to.</summary>
    public static RandomFormula Of(int seed)
    {
        var (name, apply) = Functions[seed % Functions.Length];
        RandomFormula inner = Grow(new Random(seed), 3, first: true);
        return new($"z {name}({inner.Text}) + c".Replace("z -", "z * -"), (z, c) => (z * apply(inner.Value(z, c))) + c);
    }

    private static RandomFormula Grow(Random random, int depth, bool first)
    {
        if (depth == 0)
        {
            var constant = new Complex(random.Next(1, 20) / 8.0, random.Next(2) * random.Next(20) / 8.0);
            return (first ? 0 : random.Next(3)) switch
            {
                0 => new("z", (z, _) => z),
                1 => new("c", (_, c) => c),
                _ => new($"{constant.Real}+{constant.Imaginary}i", (_, _) => constant),
            };
        }

        RandomFormula a = Grow(random, depth - 1, first), b = Grow(random, random.Next(depth), first: false);
        var (name, function) = Functions[random.Next(Functions.Length)];
        var (sign, join) = Operators[random.Next(Operators.Length)];
        int power = random.Next(-2, 6);
        return random.Next(5) switch
        {
            0 => new($"{name}({a.Text})", (z, c) => function(a.Value(z, c))),
            1 => new($"({a.Text})^{power}", (z, c) => Complex.Pow(a.Value(z, c), power)),
            _ => new($"({a.Text}){sign}({b.Text})", (z, c) => join(a.Value(z, c), b.Value(z, c))),
        };
    }
}
