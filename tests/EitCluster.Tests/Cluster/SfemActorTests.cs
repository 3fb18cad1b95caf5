using Akka.Actor;
using Akka.TestKit.Xunit2;
using EitCluster.Coordinator.Cluster;

namespace EitCluster.Tests.Cluster;

public class SfemActorTests() : TestKit(CoordinatorActorTests.Patient)
{
    [Fact]
    public void The_solve_runs_off_the_thread_pool()
    {
        Solve(_ => Thread.CurrentThread.IsThreadPoolThread);

        Assert.Equal(false, ExpectMsg<SfemActor.Solved>().Solution);
    }

    [Fact]
    public void A_failed_solve_is_answered_with_its_cause()
    {
        Solve(_ => throw new InvalidDataException());

        Assert.IsType<InvalidDataException>(ExpectMsg<Status.Failure>().Cause);
    }

    [Fact]
    public void Stopping_the_actor_cancels_the_solve()
    {
        Solve(stop => stop.WaitHandle.WaitOne()).Tell(PoisonPill.Instance);

        Assert.Equal(true, ExpectMsg<SfemActor.Solved>().Solution);
    }

    private IActorRef Solve(Func<CancellationToken, object> problem)
    {
        IActorRef sfem = Sys.ActorOf(SfemActor.Props);
        sfem.Tell(new SfemActor.Solve(problem), TestActor);
        return sfem;
    }
}
