namespace GlmDerive.Formulas;

/// <summary>How a term's columns are estimated. Only a fixed term's coefficients are reported.</summary>
internal enum TermRole
{
    Fixed,
    Absorbed,
    Smooth,
    Random,
}

/// <summary>What a formula says of a term besides its variables.</summary>
/// <param name="Role">How it is estimated.</param>
/// <param name="Bracket">For a random effect, the number of its <c>(… | group)</c> in the part, from 1.</param>
/// <param name="IsCorrelated">Its columns are correlated with the others of that bracket.</param>
internal readonly record struct TermKind(TermRole Role, int Bracket = 0, bool IsCorrelated = false);
