using System.Globalization;

namespace Cmrs.Tables;

/// <summary>Tells dates from numbers by their style. A spreadsheet turns a typed 1.5 into 1 May, and stores that as 45778.</summary>
internal sealed class XlsxDates(bool countsFrom1904)
{
    private const int DaysFrom1900To1904 = 1462;
    private const int DaysToYear9999 = 2_950_000;

    private readonly List<bool> isDateStyle = [];

    public bool IsDateStyle(int style) => style < isDateStyle.Count && isDateStyle[style];

    public void ReadStyles(XlsxPart part)
    {
        part.LimitSize(XlsxPart.MaxIndexBytes);
        Dictionary<int, bool> isDateFormat = [];
        while (part.NextElement())
        {
            if (part.Name is not ("numFmts" or "cellXfs")) continue;
            int scope = part.Scope;
            while (part.NextElementWithin(scope))
            {
                int format = part.IndexAttribute("numFmtId") ?? 0;
                if (part.Name == "numFmt") isDateFormat[format] = ShowsDate(part.Attribute("formatCode") ?? "");
                if (part.Name == "xf") isDateStyle.Add(isDateFormat.GetValueOrDefault(format, IsBuiltInDate(format)));
            }
        }
    }

    /// <summary>Spells a stored day count as a date, or gives null if it is outside the calendar.</summary>
    public string? Spell(string stored)
    {
        if (!double.TryParse(stored, NumberStyles.Float, CultureInfo.InvariantCulture, out double days) || days is not (>= 0 and < DaysToYear9999)) return null;
        DateTime date = DateTime.FromOADate(countsFrom1904 ? days + DaysFrom1900To1904 : days);
        return date.ToString(days < 1 ? "HH:mm:ss" : date == date.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
    }

    private static bool IsBuiltInDate(int format) => format is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58);

    // A date format has a letter for a day, month, year or time outside quotes, brackets and escapes, and no # or leading 0.
    private static bool ShowsDate(string code)
    {
        for (int i = 0; i < code.Length; i++)
        {
            char symbol = char.ToLowerInvariant(code[i]);
            if (symbol is 'd' or 'm' or 'y' or 'h' or 's') return true;
            if (symbol is '0' or '#' or '?' or 'g') return false;
            if (symbol is '\\' or '_' or '*') i++;
            else if (symbol is '"' or '[') i = code.IndexOf(symbol == '[' ? ']' : '"', i + 1);
            if (i < 0) break;
        }
        return false;
    }
}
