using System.Runtime.InteropServices;

namespace Cmrs.Cli;

/// <summary>.NET ignores a closed pipe, so <c>cmrs … | head</c> would compute to the end for nobody.</summary>
internal static class BrokenPipe
{
    private const int SigPipe = 13;

    /// <summary>Lets the signal end the process quietly, as it does other commands.</summary>
    public static void EndsTheProcess()
    {
        if (!OperatingSystem.IsWindows())
            _ = Signal(SigPipe, handler: 0);
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int signal, nint handler);
}
