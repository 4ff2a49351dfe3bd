using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace GlmDerive.Families;

/// <summary>
/// The catalogue, whose lists the generator writes from the files in <c>families/</c>. Known symbols with no default
/// are unset.
/// </summary>
internal static partial class BuiltIn
{
    public static IReadOnlyList<Family> Families => field ??= [.. FamilyKeys.Select(key => NewFamily(key)!)];

    public static IReadOnlyList<Link> Links => field ??= [.. LinkKeys.Select(key => NewLink(key)!)];

    public static IReadOnlyList<Distribution> Distributions =>
        field ??= [.. DistributionKeys.Select(key => NewDistribution(key)!)];

    public static Distribution? FindDistribution(string name) => NewDistribution(NameKey.Of(name));

    public static Family? FindFamily(string name) => NewFamily(NameKey.Of(name));

    public static Link? FindLink(string name) =>
        NameKey.Of(name) == Link.Canonical.Name ? Link.Canonical : NewLink(NameKey.Of(name));

    /// <summary>An instance of a generated class that was compiled at run time.</summary>
    public static object Create(
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] Type generated
    )
    {
        ConstructorInfo constructor = generated.GetConstructors()[0];
        return constructor.Invoke([
            .. constructor
                .GetParameters()
                .Select(parameter => parameter.HasDefaultValue ? parameter.DefaultValue : null),
        ]);
    }
}
