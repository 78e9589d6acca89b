namespace Cmrs.Tables;

/// <summary>Reads columns from a CSV, TSV or .xlsx file, as docs/tables.md describes.</summary>
internal static class TableReader
{
    /// <summary>Reads the requested columns. The format is told from the file's first bytes, never from its name.</summary>
    /// <exception cref="ModelException">The file is unreadable, wrong, ambiguous or past a limit.</exception>
    public static TableData Read(string path, string displayName, TableRequest request, CancellationToken cancellation)
    {
        if (request.DecimalMark is not (null or '.' or ','))
        {
            throw new ModelException($"{displayName}: the decimal mark must be \".\" or \",\", not \"{request.DecimalMark}\"");
        }
        return InputFile.Read(path, displayName, TableLimits.MaxUnpackedBytes, input => input.Content.Head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => XlsxReader.Read(input, displayName, request, cancellation),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new ModelException(
                $"{displayName}: this is a legacy .xls or password-protected workbook; save it as .xlsx without a password, or as CSV"),
            _ when request.Sheet is not null => throw new ModelException(
                $"{displayName}: sheet {Wording.Quote(request.Sheet)} is asked for, but the file is not an .xlsx workbook"),
            _ => CsvReader.Read(input, displayName, request, cancellation),
        });
    }
}
