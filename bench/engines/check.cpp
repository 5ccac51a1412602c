// A repeat `check` of the RTL examples at default settings, in CPU time. Run it from the checkout.

#include "check/report/check.hpp"

#include <benchmark/benchmark.h>

#include <string>

namespace crosspoint::check {
namespace {

// The argument is the ports.
void repeat_check(benchmark::State& state, const std::string& example) {
    designs::arbiter_file file = designs::read_arbiter_file("examples/rtl/" + example + ".toml");
    file.terms.inputs = static_cast<unsigned>(state.range(0));
    if (file.terms.is_scheduler) file.terms.outputs = file.terms.inputs;
    if (file.rtl) file.rtl->sources.parameters = {{"N", std::to_string(state.range(0))}};
    const designs::user_design compiled{file};
    for ([[maybe_unused]] auto round : state) {
        if (run_check(designs::user_design{file}, {}).outcome != tb::verdict::pass)
            state.SkipWithError("no pass");
    }
}

void small_and_large(benchmark::internal::Benchmark* family) {
    family->ArgName("ports")->Arg(5)->Arg(16)->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(repeat_check, round_robin, "round_robin_arbiter")->Apply(small_and_large);
BENCHMARK_CAPTURE(repeat_check, islip, "islip")->Apply(small_and_large);
BENCHMARK_CAPTURE(repeat_check, pim, "pim")->Apply(small_and_large);

}  // namespace
}  // namespace crosspoint::check
