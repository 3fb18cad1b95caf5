namespace EitCluster;

/// <summary>
/// Something the user gave us cannot be used. The message says where, what, and how to fix it; the commands print it
/// without a stack trace and exit with <see cref="ExitCode.BadInput"/>.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
