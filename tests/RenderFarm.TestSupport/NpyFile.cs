using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Xunit;

namespace RenderFarm.TestSupport;

/// <summary>A NumPy 1.0 file of 32-bit integers, read by the format's own rules.</summary>
public sealed record NpyFile(int Width, int Height, int[] Values)
{
    public int this[int column, int row] => Values[(row * Width) + column];

    public static NpyFile Read(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        Assert.Equal([0x93, .. "NUMPY"u8, 1, 0], bytes[..8]);
        int start = 10 + BitConverter.ToUInt16(bytes, 8);
        var header = Regex.Match(
            Encoding.ASCII.GetString(bytes, 10, start - 10), @"^\{'descr': '<i4', 'fortran_order': False, 'shape': \((\d+), (\d+)\),? ?\} *\n$");
        Assert.True(header.Success);
        var file = new NpyFile(
            int.Parse(header.Groups[2].Value), int.Parse(header.Groups[1].Value), MemoryMarshal.Cast<byte, int>(bytes.AsSpan(start)).ToArray());
        Assert.Equal(file.Width * file.Height, file.Values.Length);
        return file;
    }
}
