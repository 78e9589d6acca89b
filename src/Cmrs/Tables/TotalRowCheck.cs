using System.Text;

namespace Cmrs.Tables;

/// <summary>Refuses a row of totals, which would otherwise count as a member. A member that is only called Total passes.</summary>
internal sealed class TotalRowCheck
{
    // Spreadsheets export rounded figures, so a total need not be the exact sum.
    private const double Tolerance = 0.01;

    // A total may be followed by a mean or a count.
    private const int FooterRows = 3;

    private static readonly string[] Labels =
        ["total", "totals", "totale", "totaal", "totalt", "totaux", "grand total", "subtotal", "sum", "sums", "suma", "summa", "summe", "somme", "gesamt", "gesamtsumme", "gesamtergebnis"];

    private readonly List<int> labelledRows = [];

    public static bool HasLabel(Row row)
    {
        for (int i = 0; i < row.Count; i++)
        {
            if (row.Raw(i) is [>= (byte)'0' and <= (byte)'9', ..]) continue;
            ReadOnlySpan<byte> text = row.Text(i);
            if (text.Length >= 3 && (text[0] | 0x20) is 't' or 's' or 'g' && LabelLength(text) > 0) return true;
        }
        return false;
    }

    public void Note(Row row, int index)
    {
        if (HasLabel(row)) labelledRows.Add(index);
    }

    public void Check(TableData table, string place)
    {
        if (labelledRows.Count == 0 || table.RowCount == 1) return;
        int last = table.RowCount - 1;
        int total = -1;
        if (table.Columns.Length == 0)
        {
            // With no numbers to compare, the label alone decides.
            ReadOnlySpan<byte> id = table.Names is null ? default : table.Names.Utf8(last).TrimEnd((byte)':');
            if (!id.IsEmpty && LabelLength(id) == id.Length) total = last;
        }
        else if (last == 1)
        {
            if (labelledRows[^1] == last && Array.TrueForAll(table.Columns, values => values[0] == values[1])) total = last;
        }
        else
        {
            // One column is enough: the others often hold means.
            foreach (double[] values in table.Columns) total = Math.Max(total, FindSum(values.AsSpan(0, table.RowCount)));
        }

        if (total < 0) return;
        throw new ModelException($"{place}:{table.LineOf(total)}: this row is a total of the other rows and would count as a member; "
            + "delete it, or change its label if it is a member");
    }

    // A labelled row that holds the sum of all unlabelled rows or, in the footer, of all rows above it; or -1.
    private int FindSum(ReadOnlySpan<double> values)
    {
        double above = 0, unlabelled = 0;
        int next = 0, terms = 0;
        for (int row = 0; row < values.Length; row++)
        {
            if (next < labelledRows.Count && labelledRows[next] == row)
            {
                next++;
                if (row >= Math.Max(2, values.Length - FooterRows) && IsNear(values[row], above)) return row;
            }
            else
            {
                unlabelled += values[row];
                terms++;
            }
            above += values[row];
        }
        foreach (int row in labelledRows)
        {
            if (terms >= 2 && IsNear(values[row], unlabelled)) return row;
        }
        return -1;
    }

    private static bool IsNear(double value, double sum) => Math.Abs(value - sum) < Tolerance * Math.Abs(sum);

    // The length of the label that is the text's first word, or 0.
    private static int LabelLength(ReadOnlySpan<byte> text)
    {
        if (text.Length < 3 || (text[1] | 0x20) is not ('o' or 'u' or 'r' or 'e')) return 0;
        foreach (string label in Labels)
        {
            bool endsWord = text.Length == label.Length || (text.Length > label.Length && text[label.Length] is (byte)' ' or (byte)':');
            if (endsWord && Ascii.EqualsIgnoreCase(text[..label.Length], label)) return label.Length;
        }
        return 0;
    }
}
