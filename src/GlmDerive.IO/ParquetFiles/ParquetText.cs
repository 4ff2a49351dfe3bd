using System.Globalization;
using System.Numerics;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>Writes Parquet's dates, times and decimals as text. Their ranges exceed those of .NET's types.</summary>
internal static class ParquetText
{
    public const long NanosecondsPerDay = 86_400_000_000_000;

    /// <summary>The Gregorian calendar repeats after so many years, and so many days.</summary>
    private const int CycleYears = 400,
        CycleDays = 146_097;

    public static string Date(long daysSince1970)
    {
        var cycles = (long)Math.Floor((double)daysSince1970 / CycleDays);
        var date = DateTime.UnixEpoch.AddDays(daysSince1970 - (cycles * CycleDays));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{date.Year + (cycles * CycleYears):0000}-{date.Month:00}-{date.Day:00}"
        );
    }

    public static string Time(long nanoseconds)
    {
        var (seconds, fraction) = Math.DivRem(nanoseconds, 1_000_000_000);
        return string.Create(
                CultureInfo.InvariantCulture,
                $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}.{fraction:000000000}"
            )
            .TrimEnd('0')
            .TrimEnd('.');
    }

    /// <summary>Midnight is written as its date alone.</summary>
    public static string Timestamp(Int128 nanosecondsSince1970)
    {
        var (days, time) = Int128.DivRem(nanosecondsSince1970, NanosecondsPerDay);
        return time == 0 ? Date((long)days)
            : time > 0 ? $"{Date((long)days)} {Time((long)time)}"
            : $"{Date((long)days - 1)} {Time((long)time + NanosecondsPerDay)}";
    }

    public static string Decimal(BigInteger unscaled, int scale)
    {
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        return (unscaled.Sign < 0 ? "-" : "") + (scale > 0 ? digits.Insert(digits.Length - scale, ".") : digits);
    }
}
