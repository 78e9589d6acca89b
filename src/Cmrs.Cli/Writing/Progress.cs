namespace Cmrs.Cli.Writing;

/// <summary>A one-line bar on standard error, shown on a terminal once the work has taken a second.</summary>
internal sealed class Progress : IDisposable
{
    private const int Width = 30;

    private readonly Terminal terminal;
    private readonly string label;
    private readonly Timer? timer;
    private readonly Lock gate = new();
    private readonly CancellationTokenRegistration onInterrupt;
    private int ticks;
    private bool isOver;

    public Progress(Terminal terminal, string label, bool isQuiet)
    {
        (this.terminal, this.label) = (terminal, label);
        if (terminal.ShowsError && !isQuiet)
            timer = new(_ => Draw(), null, 1000, 200);
        onInterrupt = terminal.Cancellation.Register(Dispose);
    }

    /// <summary>How much is done; 0 while that isn't known.</summary>
    public double Fraction { get; set; }

    public void Dispose()
    {
        onInterrupt.Unregister();
        timer?.Dispose();
        lock (gate)
        {
            if (ticks > 0 && !isOver)
                terminal.Error.Write($"\r{new string(' ', label.Length + Width + 16)}\r");
            isOver = true;
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (isOver)
                return;
            var bar = Fraction > 0 ? new string('#', (int)(Fraction * Width)) : new string(' ', ticks % (Width - 2)) + "<=>";
            terminal.Error.Write($"\r{label} [{bar,-Width}] {(Fraction > 0 ? $"{100 * Fraction:0}%" : ""),4} {1 + ticks++ / 5} s");
        }
    }
}
