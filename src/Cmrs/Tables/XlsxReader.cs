using System.IO.Compression;
using System.Xml;

namespace Cmrs.Tables;

/// <summary>
/// Reads a table from an .xlsx workbook, over the framework's zip and XML readers. The spreadsheet packages bound neither
/// what they unpack nor what they keep, and show a formula without a result as an empty cell, so a row of them would vanish.
/// </summary>
internal static class XlsxReader
{
    public static TableData Read(InputFile input, string name, TableRequest request, CancellationToken cancellation)
    {
        try
        {
            using var archive = new ZipArchive(input.Seekable ?? CopyToMemory(input, name), ZipArchiveMode.Read, leaveOpen: true);
            var workbook = new XlsxWorkbook(new XlsxPackage(archive, name, cancellation), name);
            var search = new HeaderSearch(request);
            foreach (XlsxWorkbook.Sheet sheet in workbook.SheetsToTry(request.Sheet))
            {
                string place = $"{name}[{sheet.Name}]";
                using XlsxPart part = workbook.Open(sheet);
                if (ReadSheet(new XlsxSheetScanner(part, workbook, place), search, request, place, () => part.Progress) is { } table) return table;
            }
            throw search.Failure(name);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or NotSupportedException or EndOfStreamException)
        {
            throw new ModelException($"{name}: the workbook is damaged: {error.Message}");
        }
    }

    private static TableData? ReadSheet(XlsxSheetScanner scanner, HeaderSearch search, TableRequest request, string place, Func<double> progress)
    {
        Row row = scanner.Row;
        Header? header = null;
        while (header is null && scanner.Next() && row.Line <= TableLimits.MaxHeaderLine) header = search.Match(row, place);
        if (header is null) return null;

        var table = new TableBuilder(header, request, place, isCommaSeparated: false, progress);
        while (scanner.Next())
        {
            if (row.FirstFilled(0) >= 0) table.Add(row);
        }
        return table.Finish();
    }

    // A zip archive is read from its end, which a pipe or gzip cannot offer.
    private static MemoryStream CopyToMemory(InputFile input, string name)
    {
        var copy = new MemoryStream();
        using var limited = new PeekedStream(input.Content, name, TableLimits.MaxWorkbookMemoryBytes);
        limited.CopyTo(copy);
        return copy;
    }
}
