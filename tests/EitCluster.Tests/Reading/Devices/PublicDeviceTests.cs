using EitCluster.Frames;
using EitCluster.Reading;

namespace EitCluster.Tests.Reading.Devices;

public class PublicDeviceTests
{
    /// <summary>The expected values were worked out from the bytes with NumPy. All indices count from 0.</summary>
    [SharedData]
    [InlineData("sciospec/*.eit", 10, 8, 4, 9, 10.6740125)]
    [InlineData("goe-mf/P04P-1016.get", 220, 100, 5, 1, 39.5439751)]
    [InlineData("draeger/ID_SC_10_60.eit", 60, 59, 3, 9, 0.0691461721)]
    [InlineData("swisstom/r-phantom.eit", 100, 77, 9, 20, 970419)]
    [InlineData("manchester/metal_1.txt", 1, 0, 3, 5, 110.56411)]
    [InlineData("act3/ACT2000r.txt", 1, 0, 17, 6, 153.16965)]
    public void Real_files_give_the_values_that_their_bytes_hold(
        string file, int frames, int frame, int j, int m, double expected)
    {
        StoredArray read =
            Assert.Single(FrameFiles.ReadNamed(Path.Combine(SharedDataAttribute.Folder, file), _ => { }));

        Assert.Equal(frames, read.Array.Shape[0]);
        Assert.Equal(1, read.Array[frame, j * read.Device.Protocol.Channels + m] / expected, 1e-6);
    }
}
