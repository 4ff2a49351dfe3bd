namespace GlmDerive.Cli.Declarations;

/// <summary>The families and links that the library holds, found by reflection.</summary>
internal static class BuiltIn
{
    public static IReadOnlyList<Family> Families => field ??= All<Family>();

    public static IReadOnlyList<Link> Links => field ??= All<Link>();

    public static Family? FindFamily(string name) => Families.FirstOrDefault(family => Key(family.Name) == Key(name == "gaussian" ? "normal" : name));

    public static Link? FindLink(string name) => Links.Append(Link.Canonical).FirstOrDefault(link => Key(link.Name) == Key(name));

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static T[] All<T>() =>
    [
        .. typeof(T).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(T)) && !type.IsAbstract)
            .Select(type => type.GetConstructors()[0])
            .Select(constructor => (T)constructor.Invoke([.. constructor.GetParameters().Select(parameter => parameter.HasDefaultValue ? parameter.DefaultValue : 1.5)])),
    ];
}
