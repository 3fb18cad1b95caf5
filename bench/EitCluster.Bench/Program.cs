using System.CommandLine;
using EitCluster.Bench.Cluster;
using EitCluster.Bench.Speed;
using EitCluster.Bench.Tanks;

RootCommand benchmarks = new("EitCluster's benchmarks. Run them on an idle machine.");
benchmarks.Add(SolverBenchmark.Create());
benchmarks.Add(KernelBenchmark.Create());
benchmarks.Add(RunBenchmark.Runs());
benchmarks.Add(RunBenchmark.Scale());
benchmarks.Add(ClusterBenchmark.Create());
benchmarks.Add(ClusterBenchmark.LargeField());
benchmarks.Add(TransferBenchmark.Create());
benchmarks.Add(EfficiencyBenchmark.Create());
benchmarks.Add(FitBenchmark.Create());
benchmarks.Add(TankBenchmark.Measured());
benchmarks.Add(TankBenchmark.Simulated());
return await benchmarks.Parse(args).InvokeAsync();
