namespace GlmDerive.Compiler;

/// <summary>
/// The catalogue of what can be wrong with a declaration. The build and the command line share it, and
/// docs/diagnostics.md explains each.
/// </summary>
public sealed record DiagnosticKind(string Code, string Title, bool IsError = true)
{
    private static readonly List<DiagnosticKind> Catalogue = [];

    public static readonly DiagnosticKind Syntax = Add("GLM001", "The text cannot be read");
    public static readonly DiagnosticKind UnknownStatement = Add("GLM002", "Unknown statement");
    public static readonly DiagnosticKind MissingStatement = Add("GLM003", "A statement is missing");
    public static readonly DiagnosticKind RepeatedStatement = Add("GLM004", "A statement is repeated");
    public static readonly DiagnosticKind UnknownName = Add("GLM005", "Unknown name");
    public static readonly DiagnosticKind UnknownFunction = Add("GLM006", "Unknown function");
    public static readonly DiagnosticKind WrongArguments = Add("GLM007", "A function has the wrong arguments");
    public static readonly DiagnosticKind MissingTimes = Add("GLM008", "A multiplication sign is missing");
    public static readonly DiagnosticKind DeclaredTwice = Add("GLM009", "A name is declared twice");
    public static readonly DiagnosticKind Circular = Add("GLM010", "A definition depends on itself");
    public static readonly DiagnosticKind BadSet = Add("GLM011", "A set or a default is not valid");
    public static readonly DiagnosticKind MovingSupport = Add("GLM012", "The support depends on the parameter");
    public static readonly DiagnosticKind AbsentParameter = Add(
        "GLM013",
        "A symbol to estimate is absent from the density"
    );
    public static readonly DiagnosticKind Undefined = Add("GLM014", "A formula has no real value");
    public static readonly DiagnosticKind Negative = Add("GLM015", "The density or the variance is negative");
    public static readonly DiagnosticKind WrongTotal = Add("GLM016", "The density does not total 1");
    public static readonly DiagnosticKind NotExponential = Add("GLM017", "Not a one-parameter exponential family");
    public static readonly DiagnosticKind NotRearranged = Add(
        "GLM018",
        "An exponential family that could not be rearranged"
    );
    public static readonly DiagnosticKind NotOneToOne = Add("GLM019", "Two values of the parameter give one density");
    public static readonly DiagnosticKind BadLink = Add("GLM020", "A listed link is unknown or does not apply");
    public static readonly DiagnosticKind NotMonotone = Add("GLM021", "A link is not monotone");
    public static readonly DiagnosticKind TooLarge = Add("GLM022", "A limit was passed");
    public static readonly DiagnosticKind SameClass = Add("GLM023", "Two files declare one class");
    public static readonly DiagnosticKind FailedCheck = Add("GLM024", "The derivation failed its own check");
    public static readonly DiagnosticKind Undecided = Add("GLM025", "A check could not decide", isError: false);
    public static readonly DiagnosticKind UnusedSymbol = Add("GLM026", "A known symbol is not used", isError: false);
    public static readonly DiagnosticKind Ambiguous = Add("GLM027", "The text can be read in two ways");
    public static readonly DiagnosticKind Divergent = Add("GLM028", "A kernel has no normaliser");
    public static readonly DiagnosticKind WrongCdf = Add("GLM029", "The distribution function is not the density's");
    public static readonly DiagnosticKind NoDerivative = Add("GLM030", "A formula has no derivative in a parameter");
    public static readonly DiagnosticKind DamagedModel = Add("GLM031", "A model file is damaged");
    public static readonly DiagnosticKind Inexpressible = Add("GLM032", "A model cannot be exported");

    public static IReadOnlyList<DiagnosticKind> All => Catalogue;

    private static DiagnosticKind Add(string code, string title, bool isError = true)
    {
        Catalogue.Add(new DiagnosticKind(code, title, isError));
        return Catalogue[^1];
    }
}
