namespace GlmDerive.Foundation;

/// <summary>A field that stays behind when its object is sent to another process, where it is the default.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class LocalAttribute : Attribute;
