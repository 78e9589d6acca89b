namespace Cmrs.Tables;

/// <summary>Where the requested columns stand in the header row.</summary>
/// <param name="Line">The line of the header.</param>
/// <param name="Cells">The text of every cell of the header.</param>
/// <param name="NumberPositions">The position of each requested number column.</param>
/// <param name="NamePosition">The position of the id column, or -1.</param>
internal sealed record Header(int Line, string[] Cells, int[] NumberPositions, int NamePosition);
