using Cmrs.Symbolic.Printing;

namespace Cmrs;

/// <summary>A formula in s or t.</summary>
public sealed class Formula
{
    internal Formula(Expr expression) => Expression = expression;

    internal Expr Expression { get; }

    /// <summary>In the model language's arithmetic.</summary>
    public override string ToString() => Expression.ToString();

    /// <summary>As LaTeX for mathematics mode, on one line.</summary>
    public string ToLatex() => new LatexPrinter().Print(Expression);

    /// <summary>As the content of a MathML math element.</summary>
    public string ToMathML() => new MathMLPrinter().Print(Expression);
}
