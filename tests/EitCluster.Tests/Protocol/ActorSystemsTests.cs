using Akka.Actor;
using EitCluster.Protocol;

namespace EitCluster.Tests.Protocol;

public class ActorSystemsTests
{
    [Fact]
    public void Akka_has_no_way_to_standard_output()
    {
        using ActorSystem system = ActorSystems.Local();

        Assert.IsType<LastResortLogger>(system.Settings.StdoutLogger);
    }
}
