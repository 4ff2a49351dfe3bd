using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Tells the forms of <c>Surv</c> apart, as R's <c>survival</c> does.</summary>
internal sealed class CensoringCompiler(TermContext context, SourceText source, CallSyntax call, string label)
{
    private const string Forms =
        "Write Surv(time, event), Surv(time, event, type = \"left\"), Surv(low, high, type = \"interval2\") "
        + "or Surv(entry, time, event).";

    private readonly CallArguments arguments = new(call, source, "time", "time2", "event", "type");

    public CensoredResponse Compile()
    {
        context.NeedsVersion2 = true;
        var typeSyntax = arguments.Optional("type");
        var type = typeSyntax is null ? null : (typeSyntax as TextSyntax)?.Value ?? "";
        var rule = context.Begin(source, call, seesMissing: type == "interval2");
        var (first, second, status) = (arguments["time"], arguments.Optional("time2"), arguments.Optional("event"));
        CensoredResponse response = (type, second, status) switch
        {
            ("interval2", not null, null) => new IntervalEnds(
                label,
                context.Quantities.Compile(first),
                context.Quantities.Compile(second)
            ),
            (null or "counting", not null, not null) => Events(first, second, status, isLeft: false),
            (null or "right" or "left", _, _) when second is null || status is null => Events(
                null,
                first,
                second ?? status,
                type == "left"
            ),
            _ => throw context.Refuse(typeSyntax!, $"This type does not go with these arguments. {Forms}"),
        };
        response.MissingRule = rule;
        return response.Inputs.Length > 0 ? response : throw context.Refuse(call, $"It uses no column. {Forms}");
    }

    /// <summary>Without a status, every time is an event's.</summary>
    private EventTimes Events(Syntax? entry, Syntax time, Syntax? status, bool isLeft)
    {
        status ??= new LogicalSyntax(call.Position, "TRUE");
        var (entries, times) = (entry is null ? null : Number(entry), Number(time));
        var statuses =
            status is NameSyntax name && context.IsTextColumn(name)
                ? context.Numbers(
                    new DesignInput(context.Column(name), AsNumbers: true)
                    {
                        AdviceOnText =
                            "Say which text is the event, as in "
                            + $"{CellText.Printable(context.Scope.Label(name))} == \"TEXT\".",
                    }
                )
                : context.Quantities.Compile(status);
        Quantity greatest = statuses.IsLogical
            ? new ConstantQuantity(1)
            : new LearntQuantity(context.Learn(new SummaryLearner(label, statuses, "max")), 0);
        return new EventTimes(
            label,
            entries,
            times,
            new NumericVariable(context.Scope.Label(status), statuses),
            greatest,
            isLeft
        );
    }

    private NumericVariable Number(Syntax syntax) =>
        new(context.Scope.Label(syntax), context.Quantities.Compile(syntax));
}
