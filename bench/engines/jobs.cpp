// One answer by one job and by two: the time by the clock, and the CPU time of the busier process.

#include "tb/jobs.hpp"

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>

namespace crosspoint::tb {
namespace {

double cpu_seconds_of(int whom) {
    rusage used{};
    getrusage(whom, &used);
    return static_cast<double>(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
           1e-6 * static_cast<double>(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
}

void jobs(benchmark::State& state, const settings& keys) {
    const scenario subject(keys);
    const double own = cpu_seconds_of(RUSAGE_SELF);
    const double forked = cpu_seconds_of(RUSAGE_CHILDREN);
    for ([[maybe_unused]] auto round : state) {
        const result outcome = run_in_jobs(subject, static_cast<unsigned>(state.range(0)));
        state.counters["measured"] = static_cast<double>(outcome.run->duration);
    }
    state.counters["longest_job_seconds"] =
        std::max(cpu_seconds_of(RUSAGE_SELF) - own, cpu_seconds_of(RUSAGE_CHILDREN) - forked);
}

void by_one_job_and_two(benchmark::internal::Benchmark* family) {
    family->Arg(1)->Arg(2)->ArgName("jobs")->Iterations(1)->UseRealTime();
    family->Unit(benchmark::kSecond);
}

settings islip_until(const char* key, const char* value, const char* engine) {
    return {{"ports", "64"}, {"scheduler", "islip"}, {"iterations", "4"},
            {"load", "0.9"}, {key, value},           {"engine", engine}};
}

BENCHMARK_CAPTURE(jobs, islip_4, islip_until("duration", "2000000", "fast"))
    ->Apply(by_one_job_and_two);
BENCHMARK_CAPTURE(jobs, islip_4_to_precision, islip_until("precision", "0.002", "fast"))
    ->Apply(by_one_job_and_two);
BENCHMARK_CAPTURE(jobs, islip_4_systemc, islip_until("duration", "500000", "systemc"))
    ->Apply(by_one_job_and_two);
BENCHMARK_CAPTURE(
    jobs, unslotted,
    settings{{"fabric", "unslotted"}, {"load", "0.4"}, {"duration", "5000000"}, {"engine", "fast"}})
    ->Apply(by_one_job_and_two);

}  // namespace
}  // namespace crosspoint::tb
