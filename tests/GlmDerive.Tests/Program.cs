// The test runner never starts here. KernelTests does, in a process whose vector instructions it has switched off.
GlmDerive.Tests.Fitting.KernelTests.RunAll();
