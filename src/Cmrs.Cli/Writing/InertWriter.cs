using System.Text;

namespace Cmrs.Cli.Writing;

/// <summary>Keeps control characters in users' text from acting on a terminal.</summary>
internal sealed class InertWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => inner.Write(Terminal.Inert(value));
    public override void Flush() => inner.Flush();
}
