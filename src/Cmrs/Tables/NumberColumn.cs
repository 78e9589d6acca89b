using System.Globalization;

namespace Cmrs.Tables;

/// <summary>Reads one column of numbers, and holds back values such as 1,234 until its decimal mark is known.</summary>
internal sealed class NumberColumn(ColumnPlace place, char? declaredMark, bool isCommaSeparated)
{
    private const string HowToSettle = "in the model file, write decimal \",\" or decimal \".\" after the table's name, "
        + "as in: risks from \"m.csv\" named id decimal \",\" ~ …";

    // Each entry packs a row, its cell's scale (two bits) and whether its mark is a comma (one bit).
    private readonly List<int> undecided = [];
    private double[] values = [];
    private char mark = declaredMark ?? ParsedNumber.NoMark;
    private Example? markExample, undecidedExample, currencyCode, currencySign;
    private bool hasUndecidedComma;

    public double[] Values => values;

    /// <summary>Gives columns without evidence of their own the mark on which the other columns agree.</summary>
    public static void SettleDecimalMarks(NumberColumn[] columns)
    {
        bool anyPoint = Array.Exists(columns, column => column.mark == '.');
        bool anyComma = Array.Exists(columns, column => column.mark == ',');
        foreach (NumberColumn column in columns) column.Settle(anyPoint, anyComma);
    }

    public void Reserve(int capacity) => Array.Resize(ref values, capacity);

    public void Read(Row row, int index)
    {
        ReadOnlySpan<byte> text = row.Text(place.Position);
        CellKind kind = row.Kind(place.Position);
        if (kind <= CellKind.Quoted && NumberParser.TryParsePlain(text, mark, out values[index])) return;
        ReadFormatted(row, index, text, kind);
    }

    private void ReadFormatted(Row row, int index, ReadOnlySpan<byte> text, CellKind kind)
    {
        if (text.IsEmpty || kind is CellKind.Error or CellKind.Uncalculated) throw place.NoValue(row, "a number");
        ParsedNumber number = kind == CellKind.Number ? NumberParser.ParseStored(text) : NumberParser.Parse(text);
        if (number.Fault is not null) throw place.Fault(row.Line, $"holds {Wording.Quote(text)}, which {number.Fault}");
        if (number.Currency is not null) CheckCurrency(number.Currency, text, row.Line);
        values[index] = number.Value;

        if (!number.IsAmbiguous)
        {
            if (number.Mark != ParsedNumber.NoMark) Witness(number.Mark, text, row.Line);
            return;
        }
        if (number.Mark == '.' && isCommaSeparated && kind == CellKind.Text && declaredMark is null) Witness('.', text, row.Line);
        if (mark != ParsedNumber.NoMark)
        {
            values[index] = ParsedNumber.Resolve(number.Value, number.Scale, isDecimal: number.Mark == mark);
            return;
        }
        undecidedExample ??= new Example(Wording.Quote(text), row.Line);
        hasUndecidedComma |= number.Mark == ',';
        undecided.Add(index << 3 | number.Scale << 1 | (number.Mark == ',' ? 1 : 0));
    }

    private void Witness(char shown, ReadOnlySpan<byte> text, int line)
    {
        if (mark == shown) return;
        if (mark == ParsedNumber.NoMark)
        {
            markExample = new Example(Wording.Quote(text), line);
            Decide(shown);
            return;
        }
        throw place.Fault(line, $"holds {Wording.Quote(text)}, which needs a decimal {NameOf(shown)}, but " + (markExample is null
            ? $"the model file says decimal \"{mark}\""
            : $"{markExample.Text} on line {markExample.Line} needs a decimal {NameOf(mark)}; write the whole column one way"));
    }

    private void Settle(bool anyPoint, bool anyComma)
    {
        if (undecided.Count == 0) return;
        if (anyPoint != anyComma) Decide(anyPoint ? '.' : ',');
        else if (isCommaSeparated && !hasUndecidedComma && !anyComma) Decide('.');
        else
        {
            throw place.Fault(undecidedExample!.Line, $"holds {undecidedExample.Text}, which is ambiguous: its mark may separate decimals or thousands, and "
                + (anyPoint ? "the other columns disagree; write all columns one way and, " : "no other number shows which; ") + HowToSettle);
        }
    }

    private void Decide(char decided)
    {
        mark = decided;
        foreach (int entry in undecided)
        {
            bool isComma = (entry & 1) == 1;
            values[entry >> 3] = ParsedNumber.Resolve(values[entry >> 3], entry >> 1 & 3, isDecimal: isComma == (decided == ','));
        }
        undecided.Clear();
    }

    // Codes are compared with codes and signs with signs, because $ may stand for many codes.
    private void CheckCurrency(string currency, ReadOnlySpan<byte> text, int line)
    {
        bool isSign = char.GetUnicodeCategory(currency[^1]) == UnicodeCategory.CurrencySymbol;
        if (!isSign && !Currencies.IsCode(currency)) return;
        ref Example? first = ref isSign ? ref currencySign : ref currencyCode;
        first ??= new Example(currency, line);
        if (first.Text == currency) return;
        throw place.Fault(line, $"holds {Wording.Quote(text)}, but line {first.Line} is in {first.Text}; convert the column to one currency");
    }

    private static string NameOf(char decimalMark) => decimalMark == ',' ? "comma" : "point";

    private sealed record Example(string Text, int Line);
}
