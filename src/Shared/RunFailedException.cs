namespace EitCluster;

/// <summary>
/// The work cannot go on, though the input was sound: a full disk, a unit that keeps failing, a refused node. The
/// commands print the message without a stack trace and exit with <see cref="ExitCode.Failed"/>.
/// </summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
