namespace Cmrs.Tables;

/// <summary>The requested columns of a table.</summary>
internal sealed class TableData(int rowCount, double[][] columns, NameList? names, LineMap lines)
{
    public int RowCount => rowCount;

    /// <summary>In the order of <see cref="TableRequest.NumberColumns"/>. An array may be longer than <see cref="RowCount"/>.</summary>
    public double[][] Columns => columns;

    /// <summary>The ids, when <see cref="TableRequest.NameColumn"/> was given.</summary>
    public NameList? Names => names;

    /// <summary>The 1-based line of the file on which a 0-based row starts.</summary>
    public int LineOf(int row) => lines.LineOf(row);
}
