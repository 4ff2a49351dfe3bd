using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace GlmDerive.ML;

/// <summary>Adds a model's predictions to each row.</summary>
internal sealed class ScoreMapper : IRowToRowMapper
{
    /// <summary>A row gets the label that is likelier, as from ML.NET's own calibrated classifiers.</summary>
    private const double Threshold = 0.5;

    private static readonly PredictOptions OfResponse = new() { SkipUnseenLevels = true },
        OfLink = OfResponse with { Type = PredictionType.Link };

    private static readonly string[] Figures = ["Score", "StandardError", "Lower", "Upper"];

    private readonly GlmModel model;
    private readonly ViewColumn[] inputs;
    private readonly bool classifies;

    public ScoreMapper(GlmModel model, DataViewSchema schema, bool classifies)
    {
        (this.model, InputSchema, this.classifies) = (model, schema, classifies);
        HashSet<string> needed = new(model.Inputs.Select(input => input.Name), StringComparer.OrdinalIgnoreCase);
        inputs = Array.FindAll(ViewColumn.Of(schema), column => needed.Overlaps(column.Names));
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(schema);
        Array.ForEach(Figures, name => builder.AddColumn(name, NumberDataViewType.Single));
        if (classifies)
        {
            builder.AddColumn("Probability", NumberDataViewType.Single);
            builder.AddColumn("PredictedLabel", BooleanDataViewType.Instance);
        }

        OutputSchema = builder.ToSchema();
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    /// <summary>The input, if it is a data frame, whose cursor would give a null as 0.</summary>
    public DataFrame? Frame { get; init; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        dependingColumns
            .SelectMany(column =>
                column.Index < InputSchema.Count ? [InputSchema[column.Index]] : inputs.Select(input => input.Source)
            )
            .DistinctBy(column => column.Index);

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new Row(this, input, [.. activeColumns.Select(column => column.Index)]);

    private sealed class Row(ScoreMapper mapper, DataViewRow input, HashSet<int> active) : DataViewRow
    {
        private readonly Dictionary<string, object?> cells = [];
        private Action[]? readers;
        private (long? Position, Prediction Score, double? Mean) last;

        public override long Position => input.Position;

        public override long Batch => input.Batch;

        public override DataViewSchema Schema => mapper.OutputSchema;

        public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (column.Index < mapper.InputSchema.Count)
            {
                return input.GetGetter<TValue>(mapper.InputSchema[column.Index]);
            }

            readers ??= Array.ConvertAll(mapper.inputs, source =>
                source.Reader(input, (slot, value) => cells[source.Names[slot]] = IsNull(source) ? null : value)
            );
            Delegate getter = column.Name switch
            {
                "Score" => Figure(() => last.Score.Value),
                "StandardError" => Figure(() => last.Score.StandardError),
                "Lower" => Figure(() => last.Score.Lower),
                "Upper" => Figure(() => last.Score.Upper),
                "Probability" => Figure(() => last.Mean),
                _ => new ValueGetter<bool>(
                    (ref value) =>
                    {
                        Score();
                        value = last.Mean > Threshold;
                    }
                ),
            };
            return getter as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"The column {column.Name} holds {column.Type}, and not {typeof(TValue).Name}."
                );
        }

        private bool IsNull(ViewColumn source) =>
            mapper.Frame is { } frame && frame.Columns[source.Source.Index][Position] is null;

        private ValueGetter<float> Figure(Func<double?> read) =>
            (ref value) =>
            {
                Score();
                value = (float)(read() ?? double.NaN);
            };

        private void Score()
        {
            if (last.Position != Position)
            {
                Array.ForEach(readers!, read => read());
                Prediction mean = mapper.model.Predict(cells, OfResponse);
                last = (Position, mapper.classifies ? mapper.model.Predict(cells, OfLink) : mean, mean.Value);
            }
        }
    }
}
