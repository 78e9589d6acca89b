using static Cmrs.Documents.JsonText;

namespace Cmrs.Cli.Writing;

/// <summary>One object, with a line a total. Proportions come beside the shares, never in their place.</summary>
internal sealed class JsonPoints(Output output, ShareColumns columns) : PointWriter
{
    private string separator = "";

    public override void Begin() => output.Text.Write($"{{\n  \"risks\": {List(columns.Names.Select(Quoted))},\n  \"points\": [");

    public override void Write(AllocationPoint point)
    {
        var text = output.Text;
        text.Write($"{separator}\n    {{\"s\": {Number(point.Total)}, \"kind\": \"{Cells.Name(point.Kind)}\", \"method\": \"{Cells.Name(point.Method)}\", "
            + $"\"log_density\": {Number(point.LogDensity)}, \"error\": {Number(point.Error)}");
        foreach (var key in columns.AreProportions ? ["allocation", "proportions"] : (string[])["allocation"])
        {
            text.Write($", \"{key}\": ");
            WriteAll(text, point.Shares.IsEmpty ? [] : columns.Of(point, asAmounts: key == "allocation"), "[", ", ", "null");
            text.Write(point.Shares.IsEmpty ? "null" : "]");
        }
        text.Write('}');
        separator = ",";
    }

    public override void End() => output.Text.Write("\n  ]\n}\n");
}
