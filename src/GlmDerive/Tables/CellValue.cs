using System.Globalization;

namespace GlmDerive.Tables;

/// <summary>What a .NET value means in a cell.</summary>
internal static class CellValue
{
    public static bool IsSupported(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return Type.GetTypeCode(type) != TypeCode.Object
            || type == typeof(Half)
            || type == typeof(Guid)
            || type == typeof(DateOnly)
            || type == typeof(DateTimeOffset)
            || type == typeof(TimeOnly)
            || type == typeof(TimeSpan);
    }

    /// <summary>The value as a number, NaN where it is missing, or null where it is text.</summary>
    public static double? AsNumber(object? value) =>
        value switch
        {
            double number => number,
            null or DBNull => double.NaN,
            int number => number,
            long number => number,
            float number => number,
            Half number => (double)number,
            decimal number => FromDecimal(number),
            byte or sbyte or short or ushort or uint or ulong => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            _ => null,
        };

    /// <summary>The nearest double, which a cast does not always give.</summary>
    public static double FromDecimal(decimal value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    public static bool IsLongWhole(object? value) =>
        value is long or ulong or decimal && Math.Abs(AsNumber(value)!.Value) >= NumberText.ExactWholeLimit;

    public static string? AsText(object? value) =>
        value switch
        {
            null or DBNull or double.NaN or float.NaN => null,
            string text => text,
            bool flag => CellText.Logical(flag),
            double number => NumberText.Write(number),
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            DateTimeOffset time => AsText(time.UtcDateTime),
            DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            byte[] bytes => Convert.ToHexString(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };
}
