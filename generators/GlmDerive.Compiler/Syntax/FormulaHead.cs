namespace GlmDerive.Compiler;

/// <summary>
/// What stands before a formula and only names it: <c>f(x; θ) =</c>, <c>P(X = k) ∝</c> or <c>proportional to</c>.
/// </summary>
/// <param name="Length">In tokens.</param>
/// <param name="IsProportional">It says that the formula lacks its normaliser.</param>
internal readonly record struct FormulaHead(int Length, bool IsProportional)
{
    public static FormulaHead Of(Statement statement, Vocabulary vocabulary)
    {
        bool saysProportional =
            statement.Next.Text == "proportional"
            && statement.Ahead(1).Text == "to"
            && !(vocabulary.Declares("proportional") && vocabulary.Declares("to"));
        var head = new FormulaHead(saysProportional ? 2 : 0, saysProportional);
        while (PastName(statement, head.Length, vocabulary) is var end && statement.Ahead(end).Text is "=" or "∝")
        {
            head = new(end + 1, head.IsProportional || statement.Ahead(end).Text == "∝");
        }

        return head;
    }

    /// <summary>The place after a name with its subscript and its arguments; the start, if none stands there.</summary>
    private static int PastName(Statement statement, int start, Vocabulary vocabulary)
    {
        bool isLogarithm = statement.Keyword is "logpdf" or "logpmf" && statement.Ahead(start).Text is "ln" or "log";
        int place = isLogarithm ? start + 1 : start;
        Token name = statement.Ahead(place);
        if (name.Kind != TokenKind.Name || FunctionNames.IsFunction(name.Text))
        {
            return isLogarithm ? PastBrackets(statement, place) : start;
        }

        place = name.Text[^1] == '_' ? PastBrackets(statement, place + 1) : place + 1;
        place = statement.Keyword == "inverse" ? PastMinusOne(statement, place) : place;
        int end = PastBrackets(statement, place);

        // A declared symbol alone is a formula, but for the mean or the predictor that a link's formula gives.
        bool isFormula =
            end == place && vocabulary.Find(name) is not null && statement.Keyword is not ("function" or "inverse");
        return isFormula ? start : end;
    }

    /// <summary>The exponent of g⁻¹.</summary>
    private static int PastMinusOne(Statement statement, int place) =>
        (statement.Ahead(place).Text, statement.Ahead(place + 1).Text) switch
        {
            ("⁻", "¹") => place + 2,
            ("^", "-") => place + 3,
            ("^", _) => PastBrackets(statement, place + 1),
            _ => place,
        };

    private static int PastBrackets(Statement statement, int open)
    {
        int place = open;
        for (int depth = 0; depth > 0 || (place == open && statement.Ahead(open).Nesting > 0); place++)
        {
            if (statement.Ahead(place).Kind == TokenKind.End)
            {
                return open;
            }

            depth += statement.Ahead(place).Nesting;
        }

        return place;
    }
}
