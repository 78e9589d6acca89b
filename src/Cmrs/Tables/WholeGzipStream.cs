using System.IO.Compression;

namespace Cmrs.Tables;

/// <summary>
/// Unpacks gzip and refuses an archive that was cut short, which <see cref="GZipStream"/> takes for a shorter file.
/// It pads the input with one zero: a finished archive ignores that byte, and an unfinished one uses it or asks for more.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly PaddedStream packed;
    private readonly GZipStream gzip;
    private readonly string name;
    private bool ended;

    public WholeGzipStream(Stream source, string name)
    {
        this.name = name;
        packed = new PaddedStream(source);
        gzip = new GZipStream(packed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty) return 0;
        try
        {
            int count = gzip.Read(buffer);
            if (packed.ReadsPastEnd > (count == 0 ? 1 : 0)) throw Damaged();
            ended = count == 0;
            return count;
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing) gzip.Dispose();
        base.Dispose(disposing);
    }

    private ModelException Damaged() => new($"{name}: the gzip archive is damaged or cut short");

    private sealed class PaddedStream(Stream source) : ForwardStream
    {
        public int ReadsPastEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = source.Read(buffer);
            if (count > 0 || ++ReadsPastEnd > 1) return count;
            buffer[0] = 0;
            return 1;
        }
    }
}
