using System.Linq.Expressions;
using Cmrs.Codegen.Running;
using Cmrs.Symbolic.Laws;
using static System.Linq.Expressions.Expression;

namespace Cmrs.Codegen.Evaluators;

/// <summary>Writes an evaluator as Expression trees. None of them allocates.</summary>
internal sealed class TreeCompiler(Evaluator evaluator)
{
    private readonly ParameterExpression s = Parameter(typeof(double), "s"), totals = Parameter(typeof(ReadOnlySpan<double>), "totals");
    private readonly ParameterExpression parameters = Parameter(typeof(ReadOnlySpan<double>), "parameters"), shares = Parameter(typeof(Span<double>), "shares");

    private delegate void SafeShares(double s, ReadOnlySpan<double> parameters, Span<double> shares);

    private int Risks => evaluator.Shares.Results;

    /// <summary>(s, parameters, shares). The safe branch is a delegate of its own, which keeps the fast one's frame small.</summary>
    public Expression<TDelegate> Shares<TDelegate>()
    {
        Expression Store(Func<int, Expression> share) => Block(Enumerable.Range(0, Risks).Select(i => Spans.Call(nameof(Spans.Set), shares, Constant(i), share(i))));
        var fail = Store(_ => Constant(double.NaN));
        var safe = evaluator.Shares.Safe is { } routine ? Invoke(Constant(Lambda<SafeShares>(Try(routine, Store, fail), s, parameters, shares).Compile()), s, parameters, shares) : fail;
        var enough = Require(GreaterThanOrEqual(Property(shares, "Length"), Constant(Risks)), "shares", $"There must be room for {Risks} shares.");
        return Lambda<TDelegate>(Block(CheckTotal(), CheckParameters(), enough, Try(evaluator.Shares.Fast, Store, safe)), s, parameters, shares);
    }

    /// <summary>(s, parameters) to ln f_S.</summary>
    public Expression<TDelegate>? LogDensity<TDelegate>() => evaluator.LogDensity is not { Safe: { } safe } branches ? null
        : Lambda<TDelegate>(Block(CheckTotal(), CheckParameters(), Try(branches.Fast, result => result(0), Try(safe, result => result(0), Constant(double.NaN)))), s, parameters);

    /// <summary>(totals, parameters, shares), a vector of totals at a time. Lanes in doubt, and the last few totals, go to the scalar delegate.</summary>
    public Expression<TDelegate> SharesOfMany<TDelegate>(Delegate scalar, int width)
    {
        var (lanes, routine) = (Lanes.Of(width), evaluator.Shares.Fast);
        ParameterExpression first = Variable(typeof(int)), lane = Variable(typeof(int)), whole = Variable(typeof(int)), doubtful = Variable(typeof(int));
        var writer = new TreeWriter(routine, lanes, input => input == 0 ? Spans.Call(nameof(Spans.Load), lanes.Type, totals, first) : lanes.Broadcast(Input(input)));
        var perTotal = routine.DependsOn(input => input == 0);
        Expression count = Property(totals, "Length"), risks = Constant(Risks);
        Expression One(Expression index) => Invoke(Constant(scalar), Spans.Call(nameof(Spans.Get), totals, index), parameters, Call(shares, "Slice", null, Multiply(index, risks), risks));

        var (before, body) = (writer.Write(i => !perTotal[i]), writer.Write(i => perTotal[i]));
        body.AddRange(Enumerable.Range(0, Risks).Select(i => Spans.Call(nameof(Spans.Scatter), lanes.Type, writer.Output(i), shares, Add(Multiply(first, risks), Constant(i)), risks)));
        var invalid = Spans.Call(nameof(Spans.NotBelowOne), lanes.Type, Multiply(Spans.Call(nameof(Spans.Load), lanes.Type, totals, first), lanes.Number(0)));
        body.Add(Assign(doubtful, Or(Spans.Call(nameof(Spans.NotBelowOne), lanes.Type, writer.Output(Risks)), invalid)));
        body.Add(IfThen(NotEqual(doubtful, Constant(0)), TreeWriter.For(lane, Constant(width), 1, [IfThen(NotEqual(And(RightShift(doubtful, lane), Constant(1)), Constant(0)), One(Add(first, lane)))])));
        var enough = Require(GreaterThanOrEqual(Divide(Property(shares, "Length"), risks), count), "shares", $"There must be room for {Risks} shares a total.");
        return Lambda<TDelegate>(
            Block([whole, doubtful, .. writer.Variables], [
                CheckParameters(), enough, Assign(whole, And(count, Constant(-width))), .. before,
                TreeWriter.For(first, whole, width, body), TreeWriter.For(lane, Subtract(count, whole), 1, [One(Add(whole, lane))])]),
            totals, parameters, shares);
    }

    private static ConditionalExpression Require(Expression holds, string argument, string message) =>
        IfThen(Not(holds), Spans.Call(nameof(Spans.Refuse), Constant(argument), Constant(message)));

    private Expression Input(int input) => input == 0 ? s : Spans.Call(nameof(Spans.Get), parameters, Constant(input - 1));

    private ConditionalExpression CheckTotal() => Require(AndAlso(GreaterThanOrEqual(s, Constant(0.0)), LessThanOrEqual(s, Constant(double.MaxValue))), "s", "The total must be finite and not negative.");

    private BlockExpression CheckParameters()
    {
        var (writer, names) = (new TreeWriter(evaluator.Tests, Lanes.Scalar, Input), evaluator.Parameters.Select(parameter => parameter.Name).ToList());
        var statements = writer.Write(_ => true);
        return Block(writer.Variables, [
            Require(Equal(Property(parameters, "Length"), Constant(names.Count)), "parameters", $"Expected {names.Count} parameters: {string.Join(", ", names)}."),
            .. names.Select((name, k) => Require(LessThanOrEqual(Call(typeof(Math), "Abs", null, Input(k + 1)), Constant(double.MaxValue)), "parameters", $"{name} must be finite.")),
            .. statements,
            .. evaluator.Conditions.Select((condition, k) => Require(
                MakeBinary(condition.Relation == Relation.Positive ? ExpressionType.GreaterThan : ExpressionType.GreaterThanOrEqual, writer.Output(k), Constant(0.0)),
                "parameters", $"{condition.Value}: {condition.Rule}.")),
        ]);
    }

    private BlockExpression Try(Routine routine, Func<Func<int, Expression>, Expression> accept, Expression otherwise)
    {
        var writer = new TreeWriter(routine, Lanes.Scalar, Input);
        var statements = writer.Write(_ => true);
        return Block(writer.Variables, [.. statements, Condition(LessThan(writer.Output(routine.Outputs.Length - 1), Constant(1.0)), accept(writer.Output), otherwise)]);
    }
}
