using System.Runtime.InteropServices;
using System.Text;

namespace Cmrs.Cli.Writing;

/// <summary>NumPy's format 1.0: float64, totals × risks. A total with no answer is a row of NaN.</summary>
internal sealed class NpyPoints(Output output, ShareColumns columns, int totals) : PointWriter
{
    private int written;

    public override void Begin()
    {
        var header = $"{{'descr': '{(BitConverter.IsLittleEndian ? '<' : '>')}f8', 'fortran_order': False, 'shape': ({totals}, {columns.Names.Count}), }}".PadRight(117) + "\n";
        output.Bytes.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
    }

    public override void Write(AllocationPoint point) => WriteRow(columns.Of(point));

    public override void End()
    {
        while (written < totals)
            WriteRow([.. Enumerable.Repeat(double.NaN, columns.Names.Count)]);
    }

    private void WriteRow(ReadOnlySpan<double> row)
    {
        output.Bytes.Write(MemoryMarshal.AsBytes(row));
        written++;
    }
}
