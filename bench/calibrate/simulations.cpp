#include "bench/calibrate/simulations.hpp"

#include <fmt/core.h>

#include <cstdint>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

// A seed of its own for each scenario, so that neighbouring points do not share their luck
// (FNV-1a).
std::string seed_of(const std::string& flags) {
    std::uint32_t hash = 2166136261U;
    for (const char letter : flags) hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
    return std::to_string(hash);
}

measurements simulate(settings written) {
    constexpr double noisiest = 0.15;
    const std::string flags = flags_of(written);
    const scenario subject(written.set("seed", seed_of(flags)));
    const result outcome = run(subject, *make_simulation(subject), {});
    if (outcome.outcome == verdict::fail)
        throw std::runtime_error("an invariant fails with" + flags);
    measurements found;
    for (const metric& each : outcome.metrics) {
        if (!each.simulated) continue;
        const estimate& seen = *each.simulated;
        // A run that is short for its lines' backlogs understates its error. That gives no
        // verdict, but a sampled band takes in the noise itself.
        const bool has_lines = subject.has("time-scales") && !subject.has("planes");
        if (!seen.reliable && !(has_lines && seen.undersampled)) continue;
        const bool too_few = seen.sparse && seen.value < seen.ceiling / 2;
        if (!too_few && seen.standard_error < noisiest * seen.value) {
            found[each.name] = {seen.value, seen.standard_error};
        }
    }
    return found;
}

}  // namespace

std::string flags_of(const settings& written) {
    std::string flags;
    for (const auto& [key, entry] : written.entries())
        flags += fmt::format(" --{} {}", key, entry.text);
    return flags;
}

simulations::simulations(std::filesystem::path cache) : cache_(std::move(cache)) {
    std::ifstream file(cache_);
    for (std::string flags, rest; std::getline(file, flags, '\t') && std::getline(file, rest);) {
        measurements& found = known_[flags];
        std::istringstream words(rest);
        measurement next;
        for (std::string name; words >> name >> next.value >> next.standard_error;)
            found[name] = next;
    }
}

const measurements& simulations::of(const settings& written) {
    const std::string flags = flags_of(written);
    if (known_.contains(flags)) return known_[flags];
    const measurements& found = known_[flags] = simulate(written);
    std::string line = flags + '\t';
    for (const auto& [name, each] : found)
        line += fmt::format("{} {} {} ", name, each.value, each.standard_error);
    if (!cache_.empty()) std::ofstream(cache_, std::ios::app) << line + '\n';
    return found;
}

}  // namespace crosspoint::tb
