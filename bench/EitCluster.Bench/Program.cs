using System.CommandLine;

RootCommand benchmarks = new("EitCluster's benchmarks. Run them on an idle machine.");
return await benchmarks.Parse(args).InvokeAsync();
