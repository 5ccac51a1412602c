// `check --prove` of the RTL examples, end to end with an empty cache: Verilator, Yosys, the
// simulation and the proofs. The time is that of all those processes. Run it from the checkout.

#include "check/prove/prove.hpp"

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "check/tools/workshop.hpp"

namespace crosspoint::check {
namespace {

struct proof_case {
    std::string example;
    unsigned ports;
    std::vector<property> promises;
    std::string starvation{};  ///< What its proof must say.
};

designs::arbiter_file file_of(const proof_case& wanted) {
    designs::arbiter_file file =
        designs::read_arbiter_file("examples/rtl/" + wanted.example + ".toml");
    file.terms.inputs = wanted.ports;
    if (file.terms.is_scheduler) file.terms.outputs = wanted.ports;
    file.terms.requests_may_drop = true;
    file.rtl.value().sources.parameters = {{"N", std::to_string(wanted.ports)}};
    file.behaves_like.clear();
    file.properties.reset()
        .set(index_of(property::single_grant))
        .set(index_of(property::grant_has_request));
    for (const property each : wanted.promises) file.properties.set(index_of(each));
    return file;
}

void first_proof(benchmark::State& state, const proof_case& wanted) {
    const char* usual = std::getenv("CROSSPOINT_CACHE");
    const std::string usual_cache = usual != nullptr ? usual : "";
    for ([[maybe_unused]] auto round : state) {
        const workshop empty;
        setenv("CROSSPOINT_CACHE", empty.folder().c_str(), 1);
        const double start = cpu_seconds_used();
        const check_result result = prove::check_and_prove(designs::user_design{file_of(wanted)},
                                                           {.out = empty.folder()}, {});
        state.SetIterationTime(cpu_seconds_used() - start);
        for (const property_result& each : result.properties) {
            const proof_result& proof = each.proof.value();
            const bool is_right = each.name == "starvation-free"
                                      ? proof.summary.find(wanted.starvation) != std::string::npos
                                      : proof.outcome == proof_outcome::proved;
            if (!is_right) state.SkipWithError((each.name + ": " + proof.summary).c_str());
        }
    }
    setenv("CROSSPOINT_CACHE", usual_cache.c_str(), 1);
}

void once_in_cpu_seconds(benchmark::internal::Benchmark* family) {
    family->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(first_proof, safety_64_ports,
                  {"round_robin_arbiter", 64, {property::work_conserving}})
    ->Apply(once_in_cpu_seconds);
BENCHMARK_CAPTURE(first_proof, safety_16_by_16, {"islip", 16, {property::non_idling}})
    ->Apply(once_in_cpu_seconds);
BENCHMARK_CAPTURE(first_proof, exact_wait_32_ports,
                  {"round_robin_arbiter", 32, {property::starvation_free}, "exactly 31"})
    ->Apply(once_in_cpu_seconds);
BENCHMARK_CAPTURE(first_proof, starvation_16_by_16,
                  {"islip", 16, {property::starvation_free}, "starves for ever"})
    ->Apply(once_in_cpu_seconds);

}  // namespace
}  // namespace crosspoint::check
