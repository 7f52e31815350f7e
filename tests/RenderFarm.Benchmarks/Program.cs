using System.Reflection;
using BenchmarkDotNet.Running;

bool failed = BenchmarkSwitcher.FromAssembly(Assembly.GetExecutingAssembly()).Run(args)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success));
return failed ? 1 : 0;
