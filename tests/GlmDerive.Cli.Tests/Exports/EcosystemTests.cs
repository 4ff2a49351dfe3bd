using Apache.Arrow;
using GlmDerive.IO;
using GlmDerive.ML;
using GlmDerive.Testing;
using Microsoft.Data.Analysis;
using Microsoft.FSharp.Core;
using Microsoft.ML;
using Microsoft.ML.Data;
using KeyOrdinality = Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>ML.NET, data frames, Arrow and F#.</summary>
public sealed class EcosystemTests
{
    private static readonly Table Births = TableFile.Read(Repository.PathOf("tests/Data/birthwt.csv"));

    private readonly MLContext context = new(seed: 1);

    private IDataView View =>
        context.Data.LoadFromEnumerable(
            Enumerable
                .Range(0, Births.RowCount)
                .Select(row => new Birth
                {
                    Label = Births["low"].Numbers.Span[row] == 1,
                    Age = (float)Births["age"].Numbers.Span[row],
                    Weight = (float)Births["lwt"].Numbers.Span[row],
                    Race = Births["race"].GetText(row)!,
                })
        );

    [Fact]
    public void A_pipeline_gives_the_librarys_fit_and_scores_single_rows()
    {
        var model = context
            .Transforms.Concatenate("Features", "Age", "Weight")
            .Append(context.Transforms.Conversion.MapValueToKey("Group", "Race"))
            .Append(
                context.BinaryClassification.Trainers.GlmClassifier("Label ~ Features + Group", new BinomialFamily())
            )
            .Fit(View);
        GlmFit own = Glm.Fit("low ~ age + lwt + factor(race)", Births, new BinomialFamily());
        Close.To(
            own.Coefficients["lwt"].StandardError!.Value,
            model.LastTransformer.Result.Coefficients["Features.Weight"].StandardError,
            1e-7
        );

        using var engine = context.Model.CreatePredictionEngine<Birth, Risk>(model);
        Prediction expected = own.Model.PredictRecord(
            new
            {
                age = 30,
                lwt = 120,
                race = 3,
            }
        );
        Close.To(
            expected.Value!.Value,
            engine
                .Predict(
                    new()
                    {
                        Age = 30,
                        Weight = 120,
                        Race = "3",
                    }
                )
                .Probability,
            1e-6
        );
        Assert.True(
            float.IsNaN(
                engine
                    .Predict(
                        new()
                        {
                            Age = 30,
                            Weight = 120,
                            Race = "4",
                        }
                    )
                    .Probability
            )
        );
        Close.To(
            own.Model.Validate(Births).Auc!.Value,
            context.BinaryClassification.Evaluate(model.Transform(View)).AreaUnderRocCurve,
            1e-3
        );
    }

    [Theory]
    [InlineData("Race", "Group2")]
    [InlineData("Older", "GroupTRUE")]
    [InlineData("Decade", "Group2")]
    public void Keys_and_slots_are_matched_by_their_names_however_they_are_numbered(string source, string coefficient)
    {
        var rows = context
            .Data.CreateEnumerable<Birth>(View, reuseRowObject: false)
            .Select(birth => new
            {
                birth.Label,
                birth.Age,
                birth.Weight,
                birth.Race,
                Older = birth.Age > 25,
                Decade = Math.Min((int)birth.Age / 10, 3),
            });
        IDataView raw = context.Data.LoadFromEnumerable(rows);
        IDataView Prepared(KeyOrdinality order, params string[] slots) =>
            context
                .Transforms.Concatenate("Features", slots)
                .Append(context.Transforms.Conversion.MapValueToKey("Group", source, keyOrdinality: order))
                .Fit(
                    order == KeyOrdinality.ByValue
                        ? raw
                        : context.Data.LoadFromEnumerable(rows.OrderByDescending(row => row.Age))
                )
                .Transform(raw);

        IDataView own = Prepared(KeyOrdinality.ByValue, "Age", "Weight"),
            other = Prepared(KeyOrdinality.ByOccurrence, "Weight", "Age");
        GlmTransformer model = context
            .Regression.Trainers.Glm("Label ~ `Features` + Group", new BinomialFamily())
            .Fit(own);
        Assert.Equal(
            ["Features.Age", "Features.Weight", coefficient],
            model.Result.Coefficients.Skip(1).Take(3).Select(each => each.Name)
        );
        Assert.Equal(model.Transform(own).GetColumn<float>("Score"), model.Transform(other).GetColumn<float>("Score"));
    }

    [Fact]
    public void Cross_validation_measures_each_folds_own_fit()
    {
        GlmTrainer trainer = context.Regression.Trainers.Glm(
            "Weight ~ Race + offset(log(Age))",
            new GammaFamily(),
            new() { Link = new LogLink() }
        );
        Assert.All(context.Regression.CrossValidate(View, trainer, numberOfFolds: 3, labelColumnName: "Weight"), fold =>
        {
            Table held = fold.ScoredHoldOutSet.ToGlmTable();
            GlmFit fit = ((GlmTransformer)fold.Model).Result;
            Assert.Equal(Births.RowCount, held.RowCount + fit.Observations);
            double error = fit
                .Model.Predict(held)
                .Zip(held["Weight"].Numbers.ToArray(), (mean, y) => Math.Abs(mean.Value!.Value - y))
                .Average();
            Close.To(error, fold.Metrics.MeanAbsoluteError, 1e-5);
        });
    }

    [Fact]
    public void A_data_frames_null_is_missing_in_a_fit_and_in_a_score()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("x", [1, null, 3, 4]),
            new DoubleDataFrameColumn("y", [2.0, 9, 6, 8.0])
        );
        GlmTransformer model = context.Regression.Trainers.Glm("y ~ x", new PoissonFamily()).Fit(frame);
        Assert.Equal(3, model.Result.Observations);
        Assert.Null(model.Transform(frame).ToGlmTable()["Score"].GetText(1));
    }

    [Fact]
    public void Record_batches_are_joined_with_their_nulls()
    {
        RecordBatch batch = new RecordBatch.Builder()
            .Append("n", true, new Int32Array.Builder().Append(7).AppendNull().Build())
            .Append("g", true, new StringArray.Builder().AppendNull().Append("b").Build())
            .Append("on", true, new BooleanArray.Builder().Append(true).Append(false).Build())
            .Append("day", true, new Date32Array.Builder().Append(new DateTime(2020, 1, 31)).AppendNull().Build())
            .Build();
        Assert.Equal(
            """
            the table: 4 × 4
             n   g     on         day
             7  NA   TRUE  2020-01-31
            NA   b  FALSE          NA
             7  NA   TRUE  2020-01-31
            NA   b  FALSE          NA
            """,
            ArrowTable.From(batch, batch).ToString()
        );
    }

    [Fact]
    public void An_FSharp_option_is_its_value_or_missing()
    {
        Table table = Table.FromRecords([
            new Optional(FSharpOption<double>.Some(1.5), FSharpValueOption<string>.None),
            new(null, FSharpValueOption<string>.Some("a")),
        ]);
        Assert.Equal(
            ["1.5", null, null, "a"],
            table.Columns.SelectMany(column => new[] { column.GetText(0), column.GetText(1) })
        );
    }

    private sealed record Optional(FSharpOption<double>? Size, FSharpValueOption<string> Kind);

    private sealed class Birth
    {
        public bool Label { get; set; }

        public float Age { get; set; }

        public float Weight { get; set; }

        public string Race { get; set; } = "";
    }

    private sealed class Risk
    {
        public float Probability { get; set; }
    }
}
