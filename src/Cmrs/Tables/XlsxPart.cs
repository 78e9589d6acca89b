using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;

namespace Cmrs.Tables;

/// <summary>Walks the XML of one part of a workbook in bounded memory. Namespaces are ignored, so strict files read too.</summary>
internal sealed class XlsxPart : IDisposable
{
    /// <summary>The limit for the lists of sheets, relationships and styles, which are kept in memory.</summary>
    public const int MaxIndexBytes = 64 << 20;

    private const int MaxDepth = 64;
    private const int MaxDistinctNames = 10_000;
    private const int MaxNameLength = 1_000;

    private readonly ZipArchiveEntry entry;
    private readonly string file;
    private readonly XlsxPartStream stream;
    private readonly XmlReader xml;

    public XlsxPart(ZipArchiveEntry entry, string file, CancellationToken cancellation)
    {
        this.entry = entry;
        this.file = file;
        stream = new XlsxPartStream(entry, file, cancellation);
        xml = XmlReader.Create(stream, new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            CheckCharacters = false,
            NameTable = new BoundedNameTable(),
        });
    }

    public string Name => xml.LocalName;

    /// <summary>The depth of the current element, to pass to <see cref="NextElementWithin"/>; -1 if it has no content.</summary>
    public int Scope => xml.IsEmptyElement ? -1 : xml.Depth;

    public double Progress => stream.Progress;

    public void LimitSize(int maxBytes)
    {
        if (entry.Length <= maxBytes) return;
        throw new ModelException($"{file}: the part {Wording.Quote(entry.FullName)} is larger than the limit of {Wording.Size(maxBytes)}; save the sheet as CSV");
    }

    public bool NextElement()
    {
        while (NextNode())
        {
            if (xml.NodeType == XmlNodeType.Element) return true;
        }
        return false;
    }

    /// <summary>Moves to the next element at any depth inside another. False at that element's end.</summary>
    public bool NextElementWithin(int scope)
    {
        while (scope >= 0 && NextNode() && xml.Depth > scope)
        {
            if (xml.NodeType == XmlNodeType.Element) return true;
        }
        return false;
    }

    public string? Attribute(string name) => xml.GetAttribute(name);

    public string? PrefixedAttribute(string localName)
    {
        string? value = null;
        while (value is null && xml.MoveToNextAttribute())
        {
            if (xml.LocalName == localName && xml.Prefix is not ("" or "xmlns")) value = xml.Value;
        }
        xml.MoveToElement();
        return value;
    }

    public int? IndexAttribute(string name) => Attribute(name) is { } text ? ParseIndex(text) : null;

    public static int ParseIndex(ReadOnlySpan<char> text) => int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        ? index
        : throw new InvalidDataException($"{Wording.Quote(text.ToString())} is not an index");

    /// <summary>Appends the text of the current element and moves to its end.</summary>
    public void AppendText(StringBuilder text)
    {
        int scope = Scope;
        while (scope >= 0 && NextNode() && xml.Depth > scope)
        {
            if (xml.NodeType is not (XmlNodeType.Comment or XmlNodeType.ProcessingInstruction)) text.Append(xml.Value);
            if (text.Length <= TableLimits.MaxRowBytes) continue;
            throw new ModelException($"{file}: a cell is longer than the limit of {Wording.Size(TableLimits.MaxRowBytes)}");
        }
    }

    /// <summary>Appends the runs of the current string element, without their phonetic guides.</summary>
    public void AppendRichText(StringBuilder text)
    {
        int scope = Scope;
        while (NextElementWithin(scope))
        {
            if (Name == "t") AppendText(text);
            else if (Name == "rPh") AppendText(new StringBuilder());
        }
    }

    /// <summary>Undoes the _x000D_ spelling that workbooks use for control characters.</summary>
    public static string Unescape(StringBuilder text)
    {
        string escaped = text.ToString();
        return escaped.Contains("_x00", StringComparison.Ordinal) ? XmlConvert.DecodeName(escaped) : escaped;
    }

    public void Dispose()
    {
        xml.Dispose();
        stream.Dispose();
    }

    private bool NextNode()
    {
        stream.StartNode();
        return xml.Read() && (xml.Depth <= MaxDepth ? true : throw new InvalidDataException("its XML is nested too deeply"));
    }

    // The XML reader keeps every distinct tag, attribute and namespace name.
    private sealed class BoundedNameTable : NameTable
    {
        private int count;

        public override string Add(char[] key, int start, int len) => Get(key, start, len) ?? Admit(base.Add(key, start, len));

        public override string Add(string key) => Get(key) ?? Admit(base.Add(key));

        private string Admit(string name) => ++count <= MaxDistinctNames && name.Length <= MaxNameLength
            ? name
            : throw new InvalidDataException("its XML has too many or too long names");
    }
}
