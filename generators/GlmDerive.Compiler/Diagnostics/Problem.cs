namespace GlmDerive.Compiler;

/// <summary>
/// The catalogue of what can be wrong with a declaration. The build and the command line share it, and
/// docs/diagnostics.md explains each.
/// </summary>
public sealed record Problem(string Code, string Title, bool IsError = true)
{
    private static readonly List<Problem> Catalogue = [];

    public static readonly Problem Syntax = Add("GLM001", "The text cannot be read");
    public static readonly Problem UnknownStatement = Add("GLM002", "Unknown statement");
    public static readonly Problem MissingStatement = Add("GLM003", "A statement is missing");
    public static readonly Problem RepeatedStatement = Add("GLM004", "A statement is repeated");
    public static readonly Problem UnknownName = Add("GLM005", "Unknown name");
    public static readonly Problem UnknownFunction = Add("GLM006", "Unknown function");
    public static readonly Problem WrongArguments = Add("GLM007", "A function has the wrong arguments");
    public static readonly Problem MissingTimes = Add("GLM008", "A multiplication sign is missing");
    public static readonly Problem DeclaredTwice = Add("GLM009", "A name is declared twice");
    public static readonly Problem Circular = Add("GLM010", "A definition depends on itself");
    public static readonly Problem BadSet = Add("GLM011", "A set or a default is not valid");
    public static readonly Problem MovingSupport = Add("GLM012", "The support depends on the parameter");
    public static readonly Problem AbsentParameter = Add("GLM013", "A symbol to estimate is absent from the density");
    public static readonly Problem Undefined = Add("GLM014", "A formula has no real value");
    public static readonly Problem Negative = Add("GLM015", "The density or the variance is negative");
    public static readonly Problem WrongTotal = Add("GLM016", "The density does not total 1");
    public static readonly Problem NotExponential = Add("GLM017", "Not a one-parameter exponential family");
    public static readonly Problem NotRearranged = Add("GLM018", "An exponential family that could not be rearranged");
    public static readonly Problem NotOneToOne = Add("GLM019", "Two values of the parameter give one density");
    public static readonly Problem BadLink = Add("GLM020", "A listed link is unknown or does not apply");
    public static readonly Problem NotMonotone = Add("GLM021", "A link is not monotone");
    public static readonly Problem TooLarge = Add("GLM022", "A limit was passed");
    public static readonly Problem SameClass = Add("GLM023", "Two files declare one class");
    public static readonly Problem FailedCheck = Add("GLM024", "The derivation failed its own check");
    public static readonly Problem Undecided = Add("GLM025", "A check could not decide", isError: false);
    public static readonly Problem UnusedSymbol = Add("GLM026", "A known symbol is not used", isError: false);

    public static IReadOnlyList<Problem> All => Catalogue;

    private static Problem Add(string code, string title, bool isError = true)
    {
        Catalogue.Add(new Problem(code, title, isError));
        return Catalogue[^1];
    }
}
