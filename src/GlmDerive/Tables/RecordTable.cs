using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace GlmDerive.Tables;

/// <summary>Reads objects into a table, one column for each public member that a cell can hold.</summary>
internal static class RecordTable
{
    public const DynamicallyAccessedMemberTypes Members =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    public static Table Read<[DynamicallyAccessedMembers(Members)] T>(IEnumerable<T> records)
    {
        Member[] members = MembersOf<T>.Required("Pass records with a property for each column.");
        ValueColumnBuilder[] builders = Array.ConvertAll(members, member => new ValueColumnBuilder(member.Name));
        foreach (object? record in records)
        {
            for (var i = 0; i < members.Length; i++)
            {
                builders[i].Add(record is null ? null : members[i].Get(record));
            }
        }

        return new Table(builders.Select(builder => builder.Build()));
    }

    public static Dictionary<string, object?> RowOf<[DynamicallyAccessedMembers(Members)] T>(T record) =>
        MembersOf<T>
            .Required("Pass PredictRecord a record as its own type, or pass Predict a dictionary or a table.")
            .DistinctBy(member => member.Name)
            .ToDictionary(member => member.Name, member => member.Get(record));

    /// <summary>One row as a table.</summary>
    public static Table OfRow(IReadOnlyDictionary<string, object?> row)
    {
        return new("the row", [.. row.Select(ColumnOf)], 1, null, []);

        static Column ColumnOf(KeyValuePair<string, object?> cell)
        {
            var builder = new ValueColumnBuilder(cell.Key);
            builder.Add(cell.Value);
            return builder.Build();
        }
    }

    /// <summary>Null for a type that no column can hold. F#'s None and ValueNone are missing values.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "F# code reads these members, so they stay.")]
    private static Member? MemberOf(string name, Type type, Func<object?, object?> get)
    {
        if (type is not { Namespace: "Microsoft.FSharp.Core", Name: "FSharpOption`1" or "FSharpValueOption`1" })
        {
            return CellValue.IsSupported(type) ? new(name, get) : null;
        }

        PropertyInfo value = type.GetProperty("Value")!;
        PropertyInfo? isSome = type.IsValueType ? type.GetProperty("IsSome") : null;
        return MemberOf(name, value.PropertyType, record =>
            get(record) is { } option && isSome?.GetValue(option) is not false ? value.GetValue(option) : null
        );
    }

    private sealed record Member(string Name, Func<object?, object?> Get);

    private static class MembersOf<[DynamicallyAccessedMembers(Members)] T>
    {
        private const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;

        private static readonly Member[] All =
        [
            .. typeof(T)
                .GetProperties(Visible)
                .Where(property =>
                    property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0
                )
                .Select(property => MemberOf(property.Name, property.PropertyType, property.GetValue))
                .Concat(
                    typeof(T).GetFields(Visible).Select(field => MemberOf(field.Name, field.FieldType, field.GetValue))
                )
                .OfType<Member>(),
        ];

        public static Member[] Required(string advice) =>
            typeof(System.Collections.IEnumerable).IsAssignableFrom(typeof(T))
                ? throw Refusal("is a collection, and not a record", advice)
            : All.Length == 0 ? throw Refusal("has no public property or field that holds a number or text", advice)
            : All;

        /// <summary>A generic type's name ends in a backtick and the number of its arguments.</summary>
        private static GlmInputException Refusal(string fault, string advice) =>
            new("no-columns", $"{typeof(T).Name.Split('`')[0]} {fault}. {advice}");
    }
}
