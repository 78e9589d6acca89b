namespace Cmrs.Cli.Commands;

internal sealed class CatalogCommand : Job
{
    private readonly Argument<string?> entry = new("NAME") { Description = "The model to print", Arity = ArgumentArity.ZeroOrOne };

    public CatalogCommand() : base("catalog", "Lists the named models, or prints one as a model file.", "example-3 -o example-3.cmrs") => Add(entry);

    public override int Run(ParseResult arguments, Terminal terminal)
    {
        using var output = new Output(arguments.GetValue(OutputPath), terminal, [], null);
        if (arguments.GetValue(entry) is { } name && Catalog.Find(name) is var model)
            output.Text.Write(model.Text);
        else
            TextTable.Write(output.Text, ["name", "model"], Catalog.Entries.Select(one => (string[])[one.Name, one.Summary]), _ => true);
        output.Complete();
        return App.Done;
    }
}
