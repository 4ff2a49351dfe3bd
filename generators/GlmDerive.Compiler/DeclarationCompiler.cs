using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// The one way from a declaration's text to its derivation, its C# and its diagnostics. It throws only when cancelled.
/// </summary>
public static class DeclarationCompiler
{
    /// <summary>About a second's work, and some twenty times what a textbook's density takes.</summary>
    private const long Steps = 4_000_000;

    /// <summary>Derives and emits. A family's source also holds those of the user's links that it lists.</summary>
    /// <param name="file">The declaration.</param>
    /// <param name="rootNamespace">The class's namespace.</param>
    /// <param name="linkFiles">
    /// The user's own links, which <c>links</c> may name; null to pass over every name that is not built in.
    /// </param>
    /// <param name="cancellation">Ends the work.</param>
    public static CompiledDeclaration Compile(
        DeclarationFile file,
        string rootNamespace,
        IReadOnlyList<DeclarationFile>? linkFiles,
        CancellationToken cancellation
    )
    {
        (string? Name, DeclarationFile File)[]? own = linkFiles?.Select(link => (NameOf(link), link)).ToArray();
        CompiledDeclaration compiled = Emit(
            Derive(file, cancellation),
            rootNamespace,
            own?.Select(link => link.Name).OfType<string>().ToArray(),
            cancellation
        );
        Dictionary<string, CompiledDeclaration> links = compiled
            .Links.Where(link => link.Name is not null)
            .GroupBy(link => link.Name!)
            .ToDictionary(
                group => group.Key,
                group =>
                    group.First().IsBuiltIn
                        ? Derive(LinkResolution.BuiltInFile(group.Key), cancellation)
                        : Compile(
                            Array.Find(own!, link => link.Name == group.Key).File,
                            rootNamespace,
                            null,
                            cancellation
                        )
            );
        Diagnostic[] diagnostics = [.. compiled.Diagnostics, .. links.Values.SelectMany(link => link.Diagnostics)];
        return Array.Exists(diagnostics, diagnostic => diagnostic.IsError)
            ? new CompiledDeclaration(file, diagnostics)
            : compiled with
            {
                Links =
                [
                    .. compiled.Links.Select(link =>
                        link with
                        {
                            Derivation = link.Name is null ? null : links[link.Name].Link,
                        }
                    ),
                ],
                Units = [.. compiled.Units, .. links.Values.SelectMany(link => link.Units)],
            };
    }

    /// <summary>The costly half, which depends on this file alone.</summary>
    public static CompiledDeclaration Derive(DeclarationFile file, CancellationToken cancellation)
    {
        TextRange formula = default;
        return Guarded(
            file,
            () => formula,
            () =>
            {
                Statements statements = DeclarationReader.StatementsOf(file);
                var compiled = new CompiledDeclaration(file, []) { NameRange = statements.Name.Range };
                if (file.IsLink)
                {
                    LinkDeclaration link = DeclarationReader.Link(statements);
                    formula = link.FormulaRange;
                    return compiled with
                    {
                        Link = LinkDeriver.Derive(link),
                        Entry = new CatalogueEntry(link.Name, IsLink: true, "", 0),
                    };
                }

                if (statements.IsDistribution)
                {
                    DistributionDeclaration distribution = DeclarationReader.Distribution(statements);
                    formula = distribution.FormulaRange;
                    DistributionDerivation general = Explained(
                        distribution,
                        () => DistributionDeriver.Derive(distribution)
                    );

                    // The score's identities follow from the total, so only a doubt about that is the author's concern.
                    return compiled with
                    {
                        Distribution = general,
                        Diagnostics =
                        [
                            .. Warnings(
                                file,
                                distribution,
                                [
                                    .. general.Checks.Where(check =>
                                        check.Claim is not (Claim.ScoreHasMeanZero or Claim.InformationIdentity)
                                    ),
                                ]
                            ),
                        ],
                    };
                }

                FamilyDeclaration family = DeclarationReader.Family(statements);
                formula = family.FormulaRange;
                FamilyDerivation derived = Explained(family.AsDistribution(), () => FamilyDeriver.Derive(family));
                return compiled with
                {
                    Family = derived,
                    Diagnostics = [.. Warnings(file, family.AsDistribution(), derived.Checks)],
                    Entry = new CatalogueEntry(
                        family.Name,
                        IsLink: false,
                        string.Join(" ", family.Aliases),
                        family.Symbols.Count(symbol => symbol is { IsNuisance: false, Default: null })
                    ),
                };
            },
            cancellation
        );
    }

    /// <summary>The cheap half, which also depends on the namespace and on the names of the user's links.</summary>
    public static CompiledDeclaration Emit(
        CompiledDeclaration derived,
        string rootNamespace,
        IReadOnlyList<string>? userLinks,
        CancellationToken cancellation
    ) =>
        Guarded(
            derived.File,
            () =>
                derived.Family?.Declaration.FormulaRange
                ?? derived.Distribution?.Declaration.FormulaRange
                ?? derived.Link!.Declaration.FormulaRange,
            () =>
            {
                rootNamespace = CSharpText.Namespace(rootNamespace);

                // A derivation's simplifier remembers what it has done, and an editor may emit twice at once.
                lock (derived)
                {
                    if (derived.Distribution is { } distribution)
                    {
                        (ListedLink Link, string Parameter)[] named = LinkResolution.Of(
                            distribution.Declaration,
                            userLinks
                        );
                        string[] code =
                        [
                            .. named.Select(pair => LinkResolution.Code(pair.Link, pair.Parameter, rootNamespace)),
                        ];
                        return derived with
                        {
                            Links = [.. named.Select(pair => pair.Link)],
                            Units =
                            [
                                new DistributionEmitter(distribution, derived.File.Text, code).Unit(rootNamespace),
                            ],
                        };
                    }

                    if (derived.Family is not { } family)
                    {
                        return derived.Link is null
                            ? derived
                            : derived with
                            {
                                Units = [new LinkEmitter(derived.Link, derived.File.Text).Unit(rootNamespace)],
                            };
                    }

                    List<ListedLink> links = LinkResolution.Of(family, userLinks);
                    return derived with
                    {
                        Links = links,
                        Units =
                        [
                            new FamilyEmitter(
                                family,
                                derived.File.Text,
                                LinkResolution.Code(links[0], family.Declaration.Parameter.Name, rootNamespace)
                            ).Unit(rootNamespace),
                        ],
                    };
                }
            },
            cancellation
        );

    /// <summary>The declared name, without deriving anything; null if the file does not get that far.</summary>
    public static string? NameOf(DeclarationFile file)
    {
        try
        {
            return DeclarationReader.StatementsOf(file).Name.Text;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>Where a formula with <c>!!</c> is no density, that is the likely cause.</summary>
    private static T Explained<T>(DistributionDeclaration declaration, Func<T> derive)
    {
        try
        {
            return derive();
        }
        catch (RefusalException refusal)
            when (declaration.RepeatedFactorial is { } place && refusal.Range == declaration.FormulaRange)
        {
            throw new RefusalException(
                refusal.Kind,
                place,
                "'!!' is read as a factorial twice, (n!)!, and not as the double factorial; for that, write "
                    + $"(2*n)!! as '2^n*n!', and (2*n - 1)!! as '(2*n)!/(2^n*n!)'. {refusal.Message}"
            );
        }
    }

    private static IEnumerable<Diagnostic> Warnings(
        DeclarationFile file,
        DistributionDeclaration declaration,
        IReadOnlyList<CheckResult> checks
    )
    {
        Expr[] formulas =
        [
            declaration.Formula,
            declaration.Where ?? 1,
            .. declaration.Masses.SelectMany(mass => new[] { mass.At, mass.Probability }),
        ];
        foreach (
            DeclaredSymbol unused in declaration.Known.Where(symbol =>
                !formulas.Any(formula => formula.Has(symbol.Symbol))
                && !declaration.BoundsFirst.Append(declaration.Response).Any(other => other.Set.Has(symbol.Symbol))
            )
        )
        {
            yield return Diagnostic.At(
                file,
                unused.Range,
                DiagnosticKind.UnusedSymbol,
                $"'{unused.Name}' is not used, so its value changes nothing. Use it or remove it."
            );
        }

        if (checks.Where(check => !check.IsDecided).Select(check => check.Claim).ToArray() is { Length: > 0 } undecided)
        {
            yield return Diagnostic.At(
                file,
                declaration.FormulaRange,
                DiagnosticKind.Undecided,
                "These checks could be neither passed nor failed, because the sums or integrals did not "
                    + $"settle: {string.Join(", ", undecided)}. Make sure yourself that the density totals 1."
            );
        }
    }

    private static CompiledDeclaration Guarded(
        DeclarationFile file,
        Func<TextRange> formula,
        Func<CompiledDeclaration> stage,
        CancellationToken cancellation
    )
    {
        using Work budget = Work.Begin(Steps, cancellation);
        try
        {
            return stage();
        }
        catch (RefusalException refusal)
        {
            return new CompiledDeclaration(
                file,
                [
                    .. refusal
                        .Together.DefaultIfEmpty(refusal)
                        .Select(error => Diagnostic.At(file, error.Range, error.Kind, error.Message)),
                ]
            );
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            return new CompiledDeclaration(
                file,
                [
                    failure switch
                    {
                        NoDerivativeException => Diagnostic.At(
                            file,
                            formula(),
                            DiagnosticKind.NoDerivative,
                            $"The formula cannot be differentiated: {failure.Message}. "
                                + "Declare the symbol that stands there as 'known'."
                        ),
                        TooLargeException => Diagnostic.At(
                            file,
                            formula(),
                            DiagnosticKind.TooLarge,
                            $"The formula is too large: {failure.Message}. Write it more simply."
                        ),
                        DivideByZeroException => Diagnostic.At(
                            file,
                            formula(),
                            DiagnosticKind.Undefined,
                            "The formula divides by something that is always zero. Correct the denominator."
                        ),
                        _ => Diagnostic.At(
                            file,
                            formula(),
                            DiagnosticKind.FailedCheck,
                            $"The derivation stopped: {failure.Message} This is a fault in GlmDerive; "
                                + "another spelling of the formula may get round it."
                        ),
                    },
                ]
            );
        }
    }
}
