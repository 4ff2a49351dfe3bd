using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The members of the library's <c>LinkPoint</c>, as symbols.</summary>
internal static class LinkPoint
{
    public static readonly Symbol Slope = Member(nameof(Slope)),
        Bend = Member(nameof(Bend)),
        Complement = Member(nameof(Complement));
    public static readonly Symbol Log = Member(nameof(Log)),
        LogSlope = Member(nameof(LogSlope)),
        LogCurvature = Member(nameof(LogCurvature));
    public static readonly Symbol LogComplement = Member(nameof(LogComplement)),
        LogComplementSlope = Member(nameof(LogComplementSlope)),
        LogComplementCurvature = Member(nameof(LogComplementCurvature));

    public static IEnumerable<Symbol> Members =>
        [
            Slope,
            Bend,
            Complement,
            Log,
            LogSlope,
            LogCurvature,
            LogComplement,
            LogComplementSlope,
            LogComplementCurvature,
        ];

    private static Symbol Member(string name) => new("." + name);
}
