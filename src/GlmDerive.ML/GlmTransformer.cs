using Microsoft.ML;
using Microsoft.ML.Data;

namespace GlmDerive.ML;

/// <summary>
/// Scores rows with a fitted GLM. A row with a missing value, or a level that the fit did not see, gets NaN.
/// </summary>
public sealed class GlmTransformer : ITransformer
{
    private readonly bool classifies;

    internal GlmTransformer(GlmFit fit, bool classifies) => (Result, this.classifies) = (fit, classifies);

    /// <summary>The fit, with its coefficients, standard errors and analyses.</summary>
    public GlmFit Result { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => GetRowToRowMapper(inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return new ScoreMapper(Result.Model, inputSchema, classifies);
    }

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new ScoredView(
            input,
            new(Result.Model, input.Schema, classifies) { Frame = input as Microsoft.Data.Analysis.DataFrame }
        );
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) =>
        throw new NotSupportedException("ML.NET saves only its own transformers. Save its Result with ModelFile.Save.");

    private sealed class ScoredView(IDataView input, ScoreMapper mapper) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => mapper.OutputSchema;

        public long? GetRowCount() => input.GetRowCount();

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
        {
            DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
            DataViewRowCursor source = input.GetRowCursor(mapper.GetDependencies(needed));
            return new Cursor(source, mapper.GetRow(source, needed));
        }

        public DataViewRowCursor[] GetRowCursorSet(
            IEnumerable<DataViewSchema.Column> columnsNeeded,
            int n,
            Random? rand = null
        ) => [GetRowCursor(columnsNeeded)];
    }

    private sealed class Cursor(DataViewRowCursor source, DataViewRow row) : DataViewRowCursor
    {
        public override long Position => source.Position;

        public override long Batch => source.Batch;

        public override DataViewSchema Schema => row.Schema;

        public override bool MoveNext() => source.MoveNext();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            row.GetGetter<TValue>(column);

        public override ValueGetter<DataViewRowId> GetIdGetter() => source.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => row.IsColumnActive(column);

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }
    }
}
