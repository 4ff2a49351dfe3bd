using System.Collections;
using System.Collections.Concurrent;
using System.Data.SqlTypes;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace GlmDerive.Tables;

/// <summary>What a .NET value means in a cell.</summary>
internal static class CellValue
{
    /// <summary>A member of this type makes a column.</summary>
    public static bool IsSupported(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return Type.GetTypeCode(type) != TypeCode.Object
            || type == typeof(Half)
            || type == typeof(BigInteger)
            || type == typeof(Int128)
            || type == typeof(UInt128)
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
            string or bool or Enum or DateTime => null,
            int number => number,
            long number => number,
            float number => FromShortestDecimal(number),
            Half number => FromShortestDecimal(number),
            decimal number => FromShortestDecimal(number),
            byte or sbyte or short or ushort or uint or ulong => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            _ => ProviderValues.AsNumber(value),
        };

    /// <summary>
    /// The double nearest to the digits that the value prints. A cast would turn the float 0.1 into 0.10000000149.
    /// </summary>
    public static double FromShortestDecimal<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>It is of an exact type, and too long for a double to tell from its neighbours.</summary>
    public static bool IsLongWhole(object? value) =>
        value is not (double or float)
        && AsNumber(value) is { } number
        && double.IsFinite(number)
        && Math.Abs(number) >= NumberText.ExactWholeLimit;

    public static bool IsDate(object? value) => value is DateTime or DateTimeOffset or DateOnly or SqlDateTime;

    /// <summary>What the value is, if it is neither a number nor anything like text.</summary>
    public static string? UnusableKind(object? value) =>
        value switch
        {
            null or IConvertible or char[] or INullable { IsNull: true } => null,
            byte[] or Stream or Memory<byte> or ReadOnlyMemory<byte> or SqlBinary or SqlBytes => "binary data",
            IEnumerable or ITuple or JsonElement { ValueKind: JsonValueKind.Array or JsonValueKind.Object } =>
                "lists or structures",
            _ => AsText(value) == value.GetType().ToString() ? $"objects of the type {value.GetType().Name}" : null,
        };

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
            char[] letters => new string(letters),
            _ => ProviderValues.AsText(value),
        };

    /// <summary>
    /// The types that database providers give. They are apart so that their assemblies load only when needed.
    /// </summary>
    private static class ProviderValues
    {
        private static readonly ConcurrentDictionary<Type, bool> IsNumeric = [];

        /// <summary>
        /// Providers' own numbers, such as MySqlDecimal and DuckDBHugeInt, share no interface: only such words.
        /// </summary>
        private static readonly string[] NumericWords = ["Decimal", "Numeric", "HugeInt", "BigInt"];

        public static double? AsNumber(object value) =>
            Unwrap(value) is var inner && inner != value ? CellValue.AsNumber(inner)
            : IsNumeric.GetOrAdd(value.GetType(), IsNumericType)
            && double.TryParse(AsText(value), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
            : null;

        public static string? AsText(object value) =>
            Unwrap(value) is var inner && inner != value
                ? CellValue.AsText(inner)
                : Convert.ToString(value, CultureInfo.InvariantCulture);

        private static object? Unwrap(object value) =>
            value switch
            {
                INullable { IsNull: true } => null,
                SqlByte number => number.Value,
                SqlInt16 number => number.Value,
                SqlInt32 number => number.Value,
                SqlInt64 number => number.Value,
                SqlSingle number => number.Value,
                SqlDouble number => number.Value,
                SqlMoney number => number.Value,
                SqlDateTime time => time.Value,
                SqlChars letters => letters.Value,
                _ => value,
            };

        [UnconditionalSuppressMessage(
            "Trimming",
            "IL2070",
            Justification = "A trimmed interface only leaves the value as text."
        )]
        private static bool IsNumericType(Type type) =>
            type == typeof(BigInteger)
            || type == typeof(Int128)
            || type == typeof(UInt128)
            || Array.Exists(NumericWords, word => type.Name.Contains(word, StringComparison.Ordinal))
            || Array.Exists(type.GetInterfaces(), face =>
                face.IsGenericType && face.GetGenericTypeDefinition() == typeof(INumber<>)
            );
    }
}
