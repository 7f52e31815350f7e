using System.Runtime.InteropServices;

namespace RenderFarm.TestSupport;

/// <summary>A shell starts its background jobs with SIGINT ignored, and every process that they start inherits that.</summary>
internal static partial class InheritedSignals
{
    private const int Interrupt = 2;
    private const nint Default = 0;
    private const nint Ignore = 1;

    /// <summary>Lets children get Ctrl-C as they would in a terminal, however the tests were started.</summary>
    public static unsafe void HeedInterrupt()
    {
        // On every Unix the handler comes first in a struct sigaction, and the rest is under 256 bytes.
        nint* action = stackalloc nint[32];
        if (!OperatingSystem.IsWindows() && ReadAction(Interrupt, null, action) == 0 && action[0] == Ignore)
        {
            SetHandler(Interrupt, Default);
        }
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static unsafe partial int ReadAction(int signal, nint* replacement, nint* action);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);
}
