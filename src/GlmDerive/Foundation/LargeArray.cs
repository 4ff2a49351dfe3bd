using System.Runtime.InteropServices;

namespace GlmDerive.Foundation;

/// <summary>Arrays for whole columns, whose first writing would otherwise fault at every 4 KB.</summary>
internal static unsafe partial class LargeArray
{
    private const nuint HugePage = 1 << 21;

    /// <summary>Linux's MADV_HUGEPAGE.</summary>
    private const int UseHugePages = 14;

    /// <summary>Its contents are arbitrary. Linux is asked to back it with huge pages, and may decline.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        nuint bytes = (nuint)length * (nuint)sizeof(T);
        if (OperatingSystem.IsLinux() && bytes >= 2 * HugePage)
        {
            fixed (T* first = array)
            {
                nuint skipped = (0 - (nuint)first) % HugePage;
                _ = Advise((byte*)first + skipped, (bytes - skipped) / HugePage * HugePage, UseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Advise(void* start, nuint length, int advice);
}
