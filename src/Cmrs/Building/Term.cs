using System.Globalization;

namespace Cmrs;

/// <summary>A number, a law, a parameter, a factor, a column, or arithmetic on those: one expression of the model language.</summary>
public sealed class Term
{
    private readonly string text;
    private readonly int binding;

    internal Term(string text, int binding = 3) => (this.text, this.binding) = (text, binding);

    /// <summary>A number, as the decimal or simple fraction that it was written as.</summary>
    public static implicit operator Term(double value)
    {
        if (!double.IsFinite(value))
            throw new ModelException($"a number in a model must be finite, but is {value.ToString(CultureInfo.InvariantCulture)}");
        var exact = Rational.Meant(value);
        return exact == Rational.FromDecimal(value) ? new(value.ToString("R", CultureInfo.InvariantCulture), value < 0 ? 0 : 3) : new(exact.ToString(), 0);
    }

    /// <summary>The sum. Each law in it is an independent draw.</summary>
    public static Term operator +(Term a, Term b) => Join(a, " + ", b, 1);

    /// <summary>The difference.</summary>
    public static Term operator -(Term a, Term b) => Join(a, " - ", b, 1);

    /// <summary>The negative.</summary>
    public static Term operator -(Term a) => new("-" + a.Within(3), 0);

    /// <summary>The product.</summary>
    public static Term operator *(Term a, Term b) => Join(a, "*", b, 2);

    /// <summary>The quotient.</summary>
    public static Term operator /(Term a, Term b) => Join(a, "/", b, 2);

    /// <summary>The argument t of a written transform for one risk.</summary>
    public static Term T { get; } = new("t");

    /// <summary>The argument t1, t2, … of a joint transform.</summary>
    public static Term Argument(int risk) => new(string.Create(CultureInfo.InvariantCulture, $"t{risk}"));

    /// <summary>A column of a table.</summary>
    public static Term Column(string name) => new(Quote(name, '`'));

    /// <summary>A power.</summary>
    public static Term Pow(Term x, Term exponent) => new($"{x.Within(3)}^{exponent.Within(3)}", 2);

    /// <summary>The exponential.</summary>
    public static Term Exp(Term x) => new($"exp({x})");

    /// <summary>The natural logarithm.</summary>
    public static Term Ln(Term x) => new($"ln({x})");

    /// <summary>The square root.</summary>
    public static Term Sqrt(Term x) => new($"sqrt({x})");

    /// <summary>The nearest whole number, halves away from zero.</summary>
    public static Term Round(Term x) => new($"round({x})");

    /// <summary>The smaller number.</summary>
    public static Term Min(Term a, Term b) => new($"min({a}, {b})");

    /// <summary>The larger number.</summary>
    public static Term Max(Term a, Term b) => new($"max({a}, {b})");

    /// <summary>The term in the model language.</summary>
    public override string ToString() => text;

    internal static string Quote(string name, char mark) => name.Length == 0 || name.ReplaceLineEndings("") != name
        ? throw new ModelException($"the name \"{name}\" must be one line that isn't empty")
        : $"{mark}{name.Replace($"{mark}", $"{mark}{mark}", StringComparison.Ordinal)}{mark}";

    private static Term Join(Term a, string sign, Term b, int binding) => new(a.Within(binding) + sign + b.Within(binding + 1), binding);

    private string Within(int least) => binding < least ? $"({text})" : text;
}
