using Apache.Arrow;
using Apache.Arrow.Ipc;
using GlmDerive.Designs.Subsets;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Partitions;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Spark.Worker;

/// <summary>Scores one record batch. It replies with another: each chosen row's index, status and figures.</summary>
internal sealed record ScoreTask(
    SourceSchema Schema,
    string[] Columns,
    FittedContents Model,
    PredictOptions Options,
    RowSelector? Selector
) : PartitionTask
{
    [field: Local]
    private PredictionColumns Results => field ??= new(Model, Options);

    public override byte[] Run(TaskInput input)
    {
        var places = new RowPlaces();
        places.Mark(0, FormattableString.Invariant($"{Schema.Name}, a batch of partition {input.Number}, row"), 1);
        Table table = new ArrowPart(Schema, Columns, input.Batches!.Single(), places).ToTable();
        SelectedRows chosen = Selector?.Select(new Partition(table, 0, 0))
            ?? new(table, [.. Enumerable.Range(0, table.RowCount)]);
        Prediction[] all =
        [
            .. Results.Scorer.Score(chosen.Table, [], new RowNotes(), default).SelectMany(batch => batch.Results),
        ];
        IEnumerable<int> rows = Enumerable.Range(0, chosen.Rows.Length);
        var builder = new RecordBatch.Builder()
            .Append("row", false, new Int32Array.Builder().AppendRange(chosen.Rows).Build())
            .Append(
                "status",
                true,
                new Int32Array.Builder().AppendRange(rows.Select(row => (int)Results.StatusOf(all, row))).Build()
            );
        foreach ((int column, string name) in Results.Names.Index())
        {
            var figures = rows.Aggregate(new DoubleArray.Builder(), (own, row) =>
                own.Append(Results.Figure(all, row, column))
            );
            builder.Append(name, true, figures.Build());
        }

        using RecordBatch scores = builder.Build();
        using var reply = new MemoryStream();
        reply.WriteByte((byte)ReplyStatus.Done);
        using (var writer = new ArrowStreamWriter(reply, scores.Schema, leaveOpen: true))
        {
            writer.WriteRecordBatch(scores);
        }

        return reply.ToArray();
    }
}
