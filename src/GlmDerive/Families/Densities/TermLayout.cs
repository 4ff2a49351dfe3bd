using System.Runtime.CompilerServices;

namespace GlmDerive.Families.Densities;

/// <summary>Where a value, its gradient and the lower triangle of its Hessian lie in one span of terms.</summary>
internal static class TermLayout
{
    public static int Count(int variables) => (variables + 1) * (variables + 2) / 2;

    public static int Gradient(int k) => 1 + k;

    public static int Hessian(int variables, int k, int j) =>
        k < j ? Hessian(variables, j, k) : 1 + variables + (k * (k + 1) / 2) + j;
}

/// <summary>Room on the stack for a few numbers of any kind, which <c>stackalloc</c> does not give.</summary>
[InlineArray(Capacity)]
internal struct Room<T>
    where T : struct
{
    /// <summary>The terms of four parameters.</summary>
    private const int Capacity = 15;

    private T first;

    /// <summary>So many numbers, from the heap if they do not fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Take(ref Room<T> room, int count) =>
        count <= Capacity ? ((Span<T>)room)[..count] : new T[count];
}
