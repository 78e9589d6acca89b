using System.Text;

namespace Cmrs.Tables;

/// <summary>Reads the rows of one sheet into a <see cref="Tables.Row"/>.</summary>
internal sealed class XlsxSheetScanner(XlsxPart part, XlsxWorkbook workbook, string place)
{
    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(TableLimits.MaxRowBytes);
    private readonly StringBuilder value = new();
    private int filled;

    public Row Row { get; } = new();

    /// <summary>Moves to the next stored row. False at the end of the sheet.</summary>
    public bool Next()
    {
        do
        {
            if (!part.NextElement()) return false;
        }
        while (part.Name != "row");

        int line = part.IndexAttribute("r") ?? Row.Line + 1;
        if (line <= Row.Line) throw new InvalidDataException($"row {line} is out of order");
        Row.Start(buffer, line);
        if (line > TableLimits.MaxLines) throw Fault($"the sheet has more than the limit of {Wording.Count(TableLimits.MaxLines)} lines");

        filled = 0;
        int scope = part.Scope, column = -1;
        while (part.NextElementWithin(scope))
        {
            if (part.Name != "c") continue;
            column = part.Attribute("r") is { } reference ? ColumnOf(reference) : column + 1;
            if (column >= TableLimits.MaxColumns) throw Fault($"the row has more than the limit of {Wording.Count(TableLimits.MaxColumns)} columns");
            if (column < Row.Count) throw new InvalidDataException($"the cells of row {line} are out of order");
            ReadCell(column);
        }
        workbook.CountCells(Row.Count);
        return true;
    }

    private void ReadCell(int column)
    {
        string? type = part.Attribute("t");
        int style = part.IndexAttribute("s") ?? 0, scope = part.Scope;
        bool isFormula = false;
        value.Clear();
        while (part.NextElementWithin(scope))
        {
            if (part.Name == "f") isFormula = true;
            else if (part.Name == "v") part.AppendText(value);
            else if (part.Name == "is") part.AppendRichText(value.Clear());
        }

        string text = XlsxPart.Unescape(value);
        if (text.Length == 0)
        {
            // A formula may well give empty text.
            if (isFormula && type != "str") Add(column, "=", CellKind.Uncalculated);
        }
        else if (type == "s") Add(column, workbook.SharedText(XlsxPart.ParseIndex(text)), CellKind.Text);
        else if (type == "b") Add(column, text == "0" ? "FALSE" : "TRUE", CellKind.Text);
        else if (type == "e") Add(column, text, CellKind.Error);
        else if (type is not (null or "n")) Add(column, text, CellKind.Text);
        else if (workbook.Dates.IsDateStyle(style) && workbook.Dates.Spell(text) is { } date) Add(column, date, CellKind.Text);
        else Add(column, text, CellKind.Number);
    }

    private void Add(int column, string text, CellKind kind)
    {
        if (!Encoding.UTF8.TryGetBytes(text, buffer.AsSpan(filled), out int length)) throw RowTooLong();
        Place(column, length, kind);
    }

    private void Add(int column, ReadOnlySpan<byte> utf8, CellKind kind)
    {
        if (!utf8.TryCopyTo(buffer.AsSpan(filled))) throw RowTooLong();
        Place(column, utf8.Length, kind);
    }

    private void Place(int column, int length, CellKind kind)
    {
        while (Row.Count < column) Row.Add(0, 0, CellKind.Text);
        Row.Add(filled, filled + length, kind);
        filled += length;
    }

    // "C7" is column 2.
    private static int ColumnOf(string reference)
    {
        int number = 0;
        foreach (char letter in reference)
        {
            if (!char.IsAsciiLetter(letter) || number > TableLimits.MaxColumns) break;
            number = 26 * number + (letter & 0x1F);
        }
        return number - 1;
    }

    private ModelException RowTooLong() => Fault($"the row is longer than the limit of {Wording.Size(TableLimits.MaxRowBytes)}");

    private ModelException Fault(string cause) => new($"{place}:{Row.Line}: {cause}");
}
