namespace Cmrs;

/// <summary>The input is wrong or past a stated limit. The message names the place, the value and the cause.</summary>
public class ModelException : Exception
{
    /// <summary>Creates the error with a message that is ready to show to a user.</summary>
    public ModelException(string message) : base(message)
    {
    }
}
