// The wall time of a sweep of 60 points and its report, with one job and with two. The ratio needs
// two idle cores; `busy_cores`, the workers' CPU time over the wall time, shows whether it had
// them. Then what planning, tables and a report cost for each point, at two sizes.

#include <benchmark/benchmark.h>
#include <sys/times.h>
#include <unistd.h>

#include <chrono>

#include "bench/engines/peak_memory.hpp"
#include "explore/plan/methods.hpp"
#include "explore/report/report.hpp"
#include "explore/store/tables.hpp"
#include "explore/sweep/sweep.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::explore {
namespace {

double workers_cpu_seconds() {
    tms used{};
    times(&used);
    return static_cast<double>(used.tms_cutime + used.tms_cstime) /
           static_cast<double>(sysconf(_SC_CLK_TCK));
}

double seconds_with(unsigned jobs) {
    const scratch_folder scratch;
    const auto start = std::chrono::steady_clock::now();
    const sweep_plan plan({{"fabric", "voq"},
                           {"ports", "16"},
                           {"scheduler", "pim,islip"},
                           {"iterations", "1,2,4"},
                           {"buffer", "10"},
                           {"load", "0.1:1.0:0.1"}});
    const sweep_folder folder(scratch / "sweep", plan, "");
    run_sweep(plan, folder, {.jobs = jobs});
    write_tables(folder);
    write_report(folder.path() / "report.html", folder.path());
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void sweep_and_report(benchmark::State& state) {
    for ([[maybe_unused]] auto round : state) {
        const double one = seconds_with(1);
        const double cpu_before = workers_cpu_seconds();
        const double two = seconds_with(2);
        state.SetIterationTime(two);
        state.counters = {{"one_job_s", one},
                          {"two_jobs_s", two},
                          {"speed_up", one / two},
                          {"busy_cores", (workers_cpu_seconds() - cpu_before) / two}};
    }
}

// Every point holds one result, so that no time goes into simulating.
void sweep_overhead(benchmark::State& state) {
    const scratch_folder scratch;
    const tb::settings keys{{"fabric", "output"},
                            {"buffer", "4"},
                            {"duration", "1000"},
                            {"seed", "1:" + std::to_string(state.range())}};
    const sweep_plan stored(keys);
    const sweep_folder folder(scratch / "sweep", stored, "");
    const tb::result outcome = evaluate("run", tb::scenario(stored.settings_of(0)));
    for (std::size_t point = 0; point < stored.size(); ++point) {
        folder.store(point, record_of(stored, point, outcome));
    }
    reset_peak_memory();
    for ([[maybe_unused]] auto round : state) {
        benchmark::DoNotOptimize(sweep_plan(keys));
        write_tables(folder);
        write_report(folder.path() / "report.html", folder.path());
    }
    state.counters["points"] = {static_cast<double>(state.range()),
                                benchmark::Counter::kIsIterationInvariantRate};
    state.counters["peak_MB"] = peak_megabytes();
}

BENCHMARK(sweep_overhead)->Arg(100)->Arg(1000)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(sweep_and_report)->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace crosspoint::explore
