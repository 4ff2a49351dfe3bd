using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>
/// The parts behind a path as one table. A column's type is decided from all of its cells, so a stream infers the type
/// of each column in a pass of its own before it gives the first batch.
/// </summary>
internal sealed class FileSource : IFileRows
{
    private const int RowsForThreads = 10_000;

    private readonly IPart[] parts;
    private readonly GlmWarning[] warnings;
    private readonly MissingMarkers markers;
    private readonly ReadOptions options;
    private readonly Header header;
    private Dictionary<string, TypeInference> inferences = [];
    private HashSet<string> verbatim = [];
    private HashSet<string> knownText = [];

    public FileSource(string name, OpenedParts opened, ReadOptions options)
    {
        (Name, parts, warnings, this.options) = (name, opened.Parts, opened.Warnings, options);
        markers = new MissingMarkers(options.Missing);
        header = parts[0].Header;
        foreach (var part in parts.AsSpan(1))
        {
            if (
                (
                    header.Names.FirstOrDefault(column => part.Header.Find(column) < 0)
                    ?? part.Header.Names.FirstOrDefault(column => header.Find(column) < 0)
                ) is
                { } odd
            )
            {
                throw new GlmInputException(
                    "mismatched-parts",
                    $"Only one of {parts[0].Name} and {part.Name} has the column {CellText.Quote(odd)}. "
                        + "The parts in a folder must have the same columns.",
                    odd
                );
            }
        }

        KeepVerbatim(options.VerbatimColumns ?? []);
        Header = options.Columns is null ? header : new Header(name, InFileOrder([.. options.Columns, .. verbatim]));
    }

    public string Name { get; }

    public Header Header { get; }

    public IReadOnlyList<string> ColumnNames => Header.Names;

    public IReadOnlyList<string> MissingMarkers => markers.Texts;

    public IRowSource WithText(IEnumerable<string> columns)
    {
        var copy = (FileSource)MemberwiseClone();
        (copy.inferences, copy.knownText) = (
            [],
            [.. InFileOrder([.. columns.Where(column => header.Find(column) >= 0)])]
        );
        return copy.knownText.Count > 0 ? copy : this;
    }

    /// <summary>Chooses the verbatim columns once the header is known.</summary>
    public void KeepVerbatim(IReadOnlyList<string> columns) => verbatim = [.. InFileOrder(columns)];

    /// <summary>Reads into memory the columns that a formula and its options use, and the verbatim ones.</summary>
    public Table ReadFor(string formula, FitOptions? options = null)
    {
        string?[] ends = [options?.TruncateBelow, options?.TruncateAbove];
        string?[] others =
        [
            options?.Weights,
            .. options?.SymbolColumns?.Values ?? [],
            .. Array.FindAll(ends, end => LikelihoodChoice.NumberOf(end) is null),
        ];
        var request = new DesignRequest([.. others.OfType<string>()], options?.Grouping)
        {
            Definitions = options?.Definitions ?? [],
            Subset = options?.Subset,
        };
        var parsed = request.Parse(formula, Header);
        var table = ReadAll(request.ColumnsRead(parsed, Header));
        table.SourceHeader = Header;
        return table;
    }

    /// <summary>Reads these columns, or all, and the verbatim ones into memory.</summary>
    public Table ReadAll(IReadOnlyList<string>? columns = null)
    {
        var names = InFileOrder([.. columns ?? ColumnNames, .. verbatim]);
        try
        {
            RequireMemory(names.Length);
            var batches = new List<RawBatch>();
            var found = InferTypes(names, batches, options.CancellationToken);
            var tables = batches.ConvertAll(batch => Finish(batch, found));
            var table = tables is [var only] ? only : TableJoin.Join(Name, tables);
            table.MissingMarkers = MissingMarkers;
            table.SourceHeader = names.Length == ColumnNames.Count ? Header : null;
            return table;
        }
        catch (OutOfMemoryException cause)
        {
            throw TooLarge("it did not fit in memory", cause);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw PartOpener.Unreadable(Name, cause);
        }
    }

    public IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(
            cancellationToken,
            options.CancellationToken
        );
        using var batches = Stream(InFileOrder(columns), either.Token).GetEnumerator();
        while (Advance())
        {
            yield return batches.Current;
        }

        bool Advance()
        {
            try
            {
                return batches.MoveNext();
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                throw PartOpener.Unreadable(Name, cause);
            }
        }
    }

    private static void ForEachColumn(RawBatch batch, Action<int> job) =>
        Workers.Run(
            batch.Columns.Length,
            batch.RowCount < RowsForThreads ? 1 : Environment.ProcessorCount,
            (column, _) => job(column)
        );

    private IEnumerable<Table> Stream(string[] names, CancellationToken cancellationToken)
    {
        TypeInference[] found;
        lock (inferences)
        {
            if (Array.FindAll(names, name => !inferences.ContainsKey(name)) is { Length: > 0 } unknown)
            {
                Array.ForEach(InferTypes(unknown, null, cancellationToken), inference =>
                    inferences[inference.Name] = inference
                );
            }

            found = Array.ConvertAll(names, name => inferences[name]);
        }

        foreach (
            var batch in Pass(
                Array.ConvertAll(found, inference => new ColumnRequest(
                    inference.Name,
                    inference.SawText,
                    verbatim.Contains(inference.Name)
                )
                {
                    HasKnownLevels = knownText.Contains(inference.Name),
                }),
                whole: false,
                cancellationToken
            )
        )
        {
            yield return Finish(batch, found);
        }
    }

    /// <summary>
    /// Decides each column's type. If <paramref name="kept"/> is given, it gets each part as one batch.
    /// </summary>
    private TypeInference[] InferTypes(string[] names, List<RawBatch>? kept, CancellationToken cancellationToken)
    {
        var requests = Array.ConvertAll(names, name => new ColumnRequest(
            name,
            knownText.Contains(name),
            kept is not null && verbatim.Contains(name)
        )
        {
            HasKnownLevels = knownText.Contains(name),
        });
        while (true)
        {
            kept?.Clear();
            var found = Array.ConvertAll(names, name => new TypeInference(name, knownText.Contains(name)));
            try
            {
                foreach (var batch in Pass(requests, kept is not null, cancellationToken))
                {
                    kept?.Add(batch);
                    ForEachColumn(batch, i => found[i].Add(batch.Columns[i], batch));
                }
            }
            catch (GlmInputException)
            {
                if (Array.Exists(parts, part => part.TryOtherDialect(cancellationToken)))
                {
                    continue;
                }

                throw;
            }

            if (!Array.Exists(found, inference => inference.SawText && inference.SawNumbers))
            {
                Array.ForEach(found, inference => inference.Decide());
                return found;
            }

            // A column that was numbers in one batch and text in another must be seen whole as text.
            for (var i = 0; i < found.Length; i++)
            {
                requests[i] = requests[i] with { AsText = found[i].SawText };
            }
        }
    }

    private IEnumerable<RawBatch> Pass(ColumnRequest[] columns, bool whole, CancellationToken cancellationToken)
    {
        var stage = $"Reading {Name}";
        for (var p = 0; p < parts.Length; p++)
        {
            var before = p;
            foreach (
                var batch in parts[p]
                    .Read(
                        new PartRequest(
                            columns,
                            whole,
                            share => options.Progress?.Report(new GlmProgress(stage, (before + share) / parts.Length)),
                            cancellationToken
                        )
                    )
            )
            {
                yield return markers.Apply(batch);
            }
        }
    }

    private Table Finish(RawBatch batch, TypeInference[] found)
    {
        var columns = new Column[found.Length];
        ForEachColumn(batch, i =>
        {
            var raw = batch.Columns[i];
            columns[i] = found[i].Interpret(raw);
            columns[i].Verbatim = raw.Verbatim;
            columns[i].Warnings = [.. raw.Warnings, .. found[i].Warnings];
        });

        return new Table(Name, columns, batch.RowCount, batch.Places, [.. warnings, .. batch.Warnings])
        {
            MissingMarkers = MissingMarkers,
        };
    }

    private string[] InFileOrder(IReadOnlyList<string> columns)
    {
        var wanted = new HashSet<string>();
        foreach (var column in columns)
        {
            wanted.Add(header.Names[header.IndexOf(column)]);
        }

        return Array.FindAll([.. header.Names], wanted.Contains);
    }

    private void RequireMemory(int columns)
    {
        long rows = 0;
        foreach (var part in parts)
        {
            rows += part.CountRows(options.CancellationToken);
        }

        // Joining parts holds their rows twice.
        var needed = (double)rows * columns * sizeof(double) * Math.Min(parts.Length, 2);
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (rows > Array.MaxLength || needed > 0.8 * available)
        {
            throw TooLarge(
                $"its {CellText.Count(rows)} rows need about {CellText.Count((long)(needed / 1e6))} MB, and "
                    + $"this process may use {CellText.Count(available / 1_000_000)} MB",
                null
            );
        }
    }

    private GlmInputException TooLarge(string reason, Exception? cause) =>
        new(
            "too-large",
            $"{Name} is too large to hold: {reason}. Use {Advice.Option("TableFile.Stream", "--stream")}, "
                + "which reads a batch of rows at a time.",
            cause: cause
        );
}
