using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Subsets;

/// <summary>
/// The rows of a source in which a condition is true, and not false or missing. What the condition must learn, such as
/// a median, it learns from all the rows.
/// </summary>
internal sealed class RowSubset
{
    /// <summary>The labels that are checked for slips of spelling. A longer list was hardly typed.</summary>
    private const int MostLabelsChecked = 20;

    private readonly RowSelector selector;

    /// <param name="condition">The condition.</param>
    /// <param name="data">All the rows.</param>
    /// <param name="executor">Runs passes over all the rows.</param>
    /// <param name="learnt">Learners whose constants the definitions take.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public RowSubset(
        RowCondition condition,
        IRowSource data,
        IExecutor executor,
        List<Learner> learnt,
        CancellationToken cancellation
    )
    {
        var (source, syntax) = condition.Expression;
        var context = new TermContext(
            condition.Scope,
            ColumnKinds.Of(FirstRows.Of(data, condition.Columns, cancellation))
        );
        context.Begin(source, syntax, seesMissing: true);
        var (text, test) = (source.Text, context.Quantities.Compile(syntax));
        var searches = SearchesForLabels(context);
        context.Adopt(learnt);
        var binding = new InputBinding(Header.Of(data), [.. context.Inputs]);
        selector = new RowSelector(text, test, binding);
        LearningPass.Run(
            [.. context.Learners, .. searches.Select(search => search.Found)],
            binding,
            executor,
            data.Name,
            cancellation
        );
        Learners = context.LearnersOfDefinitions;
        Warnings = [.. searches.Where(search => search.Found.Values[0][0] == 0).Select(search => search.IfAbsent)];
        Rows = data is Table table ? selector.Select(new Partition(table, 0, 0)).Table : new SubsetRows(data, selector);
        Remote = executor is LocalExecutor ? null : new SubsetExecutor(executor, selector, cancellation);
        if (Remote is null ? FirstRows.Find(Rows, condition.Columns, cancellation) is null : Remote.RowCount == 0)
        {
            throw new GlmInputException(
                "no-rows",
                $"{data.Name} has no rows in which {CellText.Printable(text)} is true. "
                    + $"{(Warnings is [var slip, ..] ? slip.Message : "Change the subset.")}"
            );
        }
    }

    /// <summary>A table where the source is one, and otherwise a stream.</summary>
    public IRowSource Rows { get; }

    /// <summary>The learners of the definitions that the condition uses.</summary>
    public List<Learner> Learners { get; }

    public List<GlmWarning> Warnings { get; }

    /// <summary>Runs passes over the subset by the executor of all the rows, unless that is this process's.</summary>
    public SubsetExecutor? Remote { get; }

    public RowSelector Selector => selector;

    /// <summary>A misspelt label would keep or drop every row in silence.</summary>
    private static List<LabelSearch> SearchesForLabels(TermContext context) =>
        [
            .. context
                .ComparedLabels.SelectMany(compared =>
                    compared.Value.Select(label => (Column: compared.Key, Label: label))
                )
                .Take(MostLabelsChecked)
                .Select(use => new LabelSearch(
                    new SummaryLearner(
                        use.Column,
                        new MatchQuantity(
                            context.Labels(new NameSyntax(0, use.Column)),
                            new LevelIndex([use.Label]),
                            1,
                            0
                        ),
                        "max"
                    ),
                    new GlmWarning(
                        "unknown-level",
                        $"The subset compares {CellText.Quote(use.Column)} with {CellText.Quote(use.Label)}, "
                            + "which no row holds. Check its spelling and case."
                    )
                )),
        ];

    private sealed record LabelSearch(SummaryLearner Found, GlmWarning IfAbsent);
}
