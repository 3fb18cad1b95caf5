using System.Runtime.InteropServices;
using EitCluster.Coordinator.Results;
using EitCluster.Frames;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Examinations;

/// <summary>The images of every frame, once written to <c>series.npy</c>, and what the player needs of them.</summary>
/// <param name="Times">In seconds; null if the files have no clock.</param>
/// <param name="Means">Of ln(σ/σ₀) over the body, in each frame.</param>
/// <param name="Stride">The player has every so-manyth frame.</param>
/// <param name="Side">Of its pictures. A solid's show the strongest change below each point.</param>
internal sealed record TankSeries(
    double[]? Times, double[] Means, int Stride, int Side, IReadOnlyList<float[]> Pictures)
{
    public const string FileName = "series.npy";

    /// <summary>Past these a page takes long to open.</summary>
    private const int MostPictures = 2_000, WidestPicture = 64;

    private const long MostBytes = 32L << 30;

    public static TankSeries Write(string folder, TankData tank, ImageGrid grid, StageProgress progress)
    {
        int frames = tank.Readings.Recording.Count;
        if (4L * frames * grid.Count > MostBytes)
        {
            throw new InputException(
                $"{frames:N0} images of {grid.Count:N0} cells are past the limit of {MostBytes >> 30} "
                + "GiB for a series. Lower --grid, or give fewer frames.");
        }

        return Write(folder, tank.Readings, tank.SeriesImager(grid), progress);
    }

    public static TankSeries Write(string folder, Readings readings, ChangeImager imager, StageProgress progress)
    {
        (int frames, ImageGrid grid) = (readings.Recording.Count, imager.Grid);
        (int stride, int side) = ((frames + MostPictures - 1) / MostPictures, Math.Min(grid.Size, WidestPicture));
        (double[] means, List<float[]> pictures, float[] cells) = (new double[frames], [], new float[grid.Count]);
        AtomicFile.Write(Path.Combine(folder, FileName), stream =>
        {
            stream.Write(NpyFile.Header(BitConverter.IsLittleEndian ? "<f4" : ">f4", [frames, .. grid.Shape]));
            for (int frame = 0; frame < frames; frame++)
            {
                progress.Show($"frame {frame + 1:N0} of {frames:N0}", 0.85 + 0.15 * frame / frames);
                imager.Image(readings.ChangeOf(frame), cells);
                stream.Write(MemoryMarshal.AsBytes(cells.AsSpan()));
                foreach (int cell in grid.Inside)
                    means[frame] += cells[cell] / grid.Inside.Length;
                if (frame % stride == 0)
                    pictures.Add(Picture(cells, grid, side));
            }
        });
        return new TankSeries(readings.Recording.Times(), means, stride, side, pictures);
    }

    private static float[] Picture(float[] cells, ImageGrid grid, int side)
    {
        float[] picture = new float[side * side];
        int Cell(int pixel) => (2 * pixel + 1) * grid.Size / (2 * side);
        for (int k = 0; k < picture.Length; k++)
        {
            picture[k] = float.NaN;
            for (int cell =
                Cell(k / side) * grid.Size + Cell(k % side); cell < cells.Length; cell += grid.Size * grid.Size)
                picture[k] = float.MaxMagnitudeNumber(picture[k], cells[cell]);
        }

        return picture;
    }
}
