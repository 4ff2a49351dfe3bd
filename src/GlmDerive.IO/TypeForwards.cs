using System.Runtime.CompilerServices;

// Programs that were built when this library held the class look for it here.
[assembly: TypeForwardedTo(typeof(GlmDerive.IO.ModelFile))]
