using Cmrs.Language;

namespace Cmrs.Cli;

/// <summary>Says what is wrong with a command line.</summary>
internal static class Misuse
{
    public static string Of(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens is not [var word, ..])
            return parsed.Errors[0].Message.TrimEnd('.');
        var command = parsed.CommandResult.Command;

        // A misspelt option before the model is taken for the model, and its value is left over.
        word = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).FirstOrDefault(token => token.Value is ['-', _, ..])?.Value ?? word;
        return word switch
        {
            [>= '0' and <= '9', ..] => $"unexpected {word}. Separate numbers by commas, with no spaces",
            ['-', ..] => $"unknown option {word}{Suggestion.For(word.Split('=')[0], command.Options.Select(option => option.Name))}",
            _ when command.Subcommands.Count > 0 => $"unknown command {word}{Suggestion.For(word, command.Subcommands.Select(other => other.Name))}",
            _ => $"unexpected {word}. Repeat an option for each of its values, and put quotes around text with spaces",
        };
    }
}
