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
        const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;
        (ValueColumnBuilder Builder, Func<object?, object?> Get)[] members =
        [
            .. typeof(T)
                .GetProperties(Visible)
                .Where(property =>
                    property.GetMethod is { IsPublic: true }
                    && property.GetIndexParameters().Length == 0
                    && CellValue.IsSupported(property.PropertyType)
                )
                .Select(property => (new ValueColumnBuilder(property.Name), (Func<object?, object?>)property.GetValue)),
            .. typeof(T)
                .GetFields(Visible)
                .Where(field => CellValue.IsSupported(field.FieldType))
                .Select(field => (new ValueColumnBuilder(field.Name), (Func<object?, object?>)field.GetValue)),
        ];
        // A dictionary's or a list's own members, such as Count, are not its cells.
        if (members.Length == 0 || typeof(System.Collections.IEnumerable).IsAssignableFrom(typeof(T)))
        {
            throw new GlmInputException(
                "no-columns",
                $"{typeof(T).Name} has no public property or field that holds a number or text, or is a "
                    + "collection. Pass records with one for each column."
            );
        }

        foreach (object? record in records)
        {
            foreach (var (builder, get) in members)
            {
                builder.Add(record is null ? null : get(record));
            }
        }

        return new Table(members.Select(member => member.Builder.Build()));
    }
}
