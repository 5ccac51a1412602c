#include "check/streams/waits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::check::streams {

beat_waits::beat_waits(const switch_terms& terms, const beat_ledger& ledger)
    : terms_(terms),
      ledger_(ledger),
      waits_(terms.inputs),
      open_packets_(terms.outputs),
      started_(terms.outputs) {}

void beat_waits::clear() {
    std::fill(waits_.begin(), waits_.end(), wait{});
    std::fill(open_packets_.begin(), open_packets_.end(), 0);
}

const beat* beat_waits::waiting_at(unsigned input, const stream_ports& ports) const {
    const bool refused = ports.sources[input].valid && ports.source_ready[input] == 0;
    const beat* newest = ledger_.newest(input);
    if (!ledger_.by_input()) return refused ? newest : nullptr;
    const beat* oldest = ledger_.oldest_owed(input);
    return oldest != nullptr && (refused || newest->last) ? oldest : nullptr;
}

bool beat_waits::is_held_up(unsigned output, const stream_ports& ports) const {
    return open_packets_[output] > 0 ||
           (ports.sink_ready[output] == 0 && ledger_.owed_to(output) > 0);
}

std::optional<violation> beat_waits::observe(std::uint64_t cycle, const stream_ports& ports,
                                             const std::vector<beat>& served) {
    bool any_started = false;
    std::fill(started_.begin(), started_.end(), nullptr);
    for (const beat& each : served) {
        if (waits_[each.input].serial == each.serial) waits_[each.input] = {};
        if (each.first && !each.last) ++open_packets_[each.output];
        if (each.last && !each.first) --open_packets_[each.output];
        if (each.first) started_[each.output] = &each;
        any_started |= each.first;
    }
    if (!any_started) return std::nullopt;
    unsigned held_up = 0;
    for (unsigned output = 0; output < terms_.outputs; ++output) {
        held_up += is_held_up(output, ports) ? 1 : 0;
    }
    for (unsigned input = 0; input < terms_.inputs && held_up <= 1; ++input) {
        const beat* waiting = waiting_at(input, ports);
        if (waiting == nullptr || (held_up == 1 && !is_held_up(waiting->output, ports))) continue;
        if (std::optional<violation> found = judge(*waiting, cycle, ports)) return found;
    }
    return std::nullopt;
}

std::optional<violation> beat_waits::judge(const beat& waiting, std::uint64_t cycle,
                                           const stream_ports& ports) {
    wait& its = waits_[waiting.input];
    if (its.serial != waiting.serial) its = {.serial = waiting.serial, .begun = cycle};
    const beat* winner = started_[waiting.output];
    if (winner != nullptr) {
        if (winner->input == waiting.input || winner->accepted < waiting.offered) return {};
        ++losses_;
        longest_ = std::max(longest_, ++its.lost);
    } else if (!ports.sinks[waiting.output].valid && !is_held_up(waiting.output, ports)) {
        ++its.passed_over;
    } else {
        return std::nullopt;
    }
    its.grown = cycle;
    std::string how;
    if (its.lost > terms_.max_wait()) {
        how = fmt::format("has lost to {} packets in a row, and the limit is {}", its.lost,
                          terms_.max_wait());
    } else if (its.passed_over > terms_.loose_max_wait() + terms_.max_latency) {
        how = fmt::format("has waited for an idle output in {} cycles in which others were served",
                          its.passed_over);
    } else {
        return std::nullopt;
    }
    return violation{switch_property::starvation_free,
                     cycle,
                     fmt::format("{} {}", waiting.describe(terms_), how),
                     {waiting.input},
                     {waiting.output}};
}

bool beat_waits::has_growing_wait(std::uint64_t begun_by, std::uint64_t grown_since) const {
    return std::any_of(waits_.begin(), waits_.end(), [&](const wait& each) {
        return each.lost + each.passed_over > 0 && each.begun <= begun_by &&
               each.grown >= grown_since;
    });
}

}  // namespace crosspoint::check::streams
