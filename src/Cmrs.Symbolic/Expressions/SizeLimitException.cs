namespace Cmrs.Symbolic.Expressions;

/// <summary>A number or a formula would grow past a stated size.</summary>
internal sealed class SizeLimitException(string message) : Exception(message);
