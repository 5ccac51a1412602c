#include "check/streams/trial.hpp"

#include <map>

namespace crosspoint::check::streams {
namespace {

constexpr std::uint64_t cycles_shown_after_failure = 32;

// Data that a script spells out may be anything.
bool script_tells_inputs_apart(const script& stimulus, const beat_tags& tags) {
    if (!tags.name_inputs()) return false;
    bool uses_tags = false;
    bool has_foreign_data = false;
    std::map<std::uint64_t, unsigned> senders;
    for (const passage& part : stimulus) {
        for (const wish& each : part.what.wishes) {
            if (!each.valid) continue;
            uses_tags |= !each.data;
            if (!each.data) continue;
            has_foreign_data |= tags.input_of(*each.data) != each.input;
            if (senders.emplace(*each.data, each.input).first->second != each.input) return false;
        }
    }
    return !uses_tags || !has_foreign_data;
}

}  // namespace

bench_settings strict_settings(const switch_terms& terms) {
    return {.watched = terms.promises, .patience = terms.max_latency};
}

trial run_script(const switch_terms& terms, stream_device& device, const script& stimulus,
                 bench_settings settings) {
    settings.data_names_inputs = script_tells_inputs_apart(stimulus, beat_tags{terms});
    stream_bench bench{terms, device, settings};
    trial result;
    for (const auto& [what, cycles] : stimulus) {
        for (std::uint64_t i = 0; i < cycles && !bench.derailed() && !settings.is_late(); ++i) {
            for (std::size_t index = 0; index < result.cycles_used.size(); ++index) {
                result.cycles_used[index] += bench.failures()[index] ? 0 : 1;
            }
            bench.apply(what);
        }
    }
    bench.drain();
    result.failures = bench.failures();
    result.seen = bench.seen();
    return result;
}

void write_waveform(std::ostream& out, const switch_terms& terms, stream_device& device,
                    const script& stimulus, const violation& failure) {
    bench_settings settings = strict_settings(terms);
    settings.last_recorded_cycle = failure.cycle + cycles_shown_after_failure;
    device.record(&out);
    run_script(terms, device, stimulus, settings);
    device.record(nullptr);
}

}  // namespace crosspoint::check::streams
