#include "check/streams/shares.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::check::streams {
namespace {

/// Random traffic seldom repeats for this long, and so costs nothing here.
constexpr std::uint64_t cycles_until_steady = 8;
constexpr std::uint64_t most_packets_in_doubt = 131'072;

}  // namespace

output_shares::output_shares(const switch_terms& terms) : winner_(terms.inputs) {
    arbiter_.inputs = terms.inputs;
    arbiter_.weights = terms.weights;
}

void output_shares::clear() {
    contests_.clear();
    steady_cycles_ = 0;
}

void output_shares::find_contests() {
    std::map<unsigned, std::vector<const wish*>> by_output;
    for (const wish& each : wishes_) {
        if (each.valid) by_output[each.output].push_back(&each);
    }
    for (const auto& [output, senders] : by_output) {
        const unsigned length = senders.front()->length;
        requester_set rivals(arbiter_.inputs);
        for (const wish* each : senders) rivals[each->input] = each->length == length;
        if (senders.size() < 2 || rivals.count() < senders.size()) continue;
        contests_.emplace(output, contest{rivals, share_monitor{arbiter_}});
    }
}

std::optional<violation> output_shares::observe(std::uint64_t cycle,
                                                const std::vector<wish>& wishes,
                                                const std::vector<beat>& served) {
    if (wishes != wishes_) {
        wishes_ = wishes;
        clear();
    }
    if (++steady_cycles_ == cycles_until_steady) find_contests();
    for (const beat& each : served) {
        const auto found = each.first ? contests_.find(each.output) : contests_.end();
        if (found == contests_.end()) continue;
        auto& [rivals, monitor] = found->second;
        const unsigned tests_before = monitor.tests();
        const auto uneven = monitor.observe(rivals, winner_.reset().set(each.input));
        if (monitor.tests() > tests_before) ++tests_;
        if (!uneven) continue;
        return violation{
            switch_property::fair,
            cycle,
            fmt::format(
                "among {} steady senders to output {}, input {} gets {} of {} packets: "
                "{:.1f}%, where {:.1f}% is due",
                rivals.count(), each.output, uneven->requester, uneven->grants, uneven->total,
                100.0 * static_cast<double>(uneven->grants) / static_cast<double>(uneven->total),
                100 * uneven->due),
            {static_cast<unsigned>(uneven->requester)},
            {each.output}};
    }
    return std::nullopt;
}

bool output_shares::unsettled() const {
    return std::any_of(contests_.begin(), contests_.end(), [](const auto& each) {
        const share_monitor& monitor = each.second.monitor;
        return monitor.tests() == 0 ||
               (monitor.in_doubt() && monitor.grants() < most_packets_in_doubt);
    });
}

double output_shares::imbalance() const {
    double worst = -1;
    for (const auto& each : contests_) worst = std::max(worst, each.second.monitor.imbalance());
    return worst;
}

}  // namespace crosspoint::check::streams
