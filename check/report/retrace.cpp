#include "check/report/retrace.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace crosspoint::check {
namespace {

constexpr std::size_t most_labels = 16;
constexpr std::size_t longest_round = 12;
constexpr std::size_t first_rows = 10, last_rows = 14;

struct traced_step {
    std::string cycle;
    std::vector<std::string> pins;  ///< The request, the grant, and all else.
};

std::string some_labels(const requester_set& set, const contract& terms) {
    const std::size_t count = set.count();
    if (count == 0) return "-";
    if (count <= most_labels) return labels_of(set, terms);
    return count == set.size() ? "all" : fmt::format("{} of them", count);
}

std::string events_of(const step& stimulus, const bench& judge, property broken,
                      const contract& terms) {
    const designs::side_inputs& side = judge.requests().carried().pins();
    const answer& shown = judge.shown();
    std::vector<std::string> events;
    if (stimulus.pause) events.emplace_back("after a pause");
    if (stimulus.stall) events.emplace_back("stall");
    if (terms.has_last && side.last.intersects(judge.requests().present())) {
        events.push_back("last " + some_labels(side.last & judge.requests().present(), terms));
    }
    for (std::size_t i = 0; i < std::min(terms.varied.size(), most_labels); ++i) {
        events.push_back(fmt::format("{}={}", terms.varied[i].name,
                                     side.varied.empty() ? terms.varied[i].rest : side.varied[i]));
    }
    if (broken == property::grant_held || broken == property::data_intact) {
        if (shown.valid.value_or(false)) events.emplace_back("valid");
        if (shown.index) events.push_back(fmt::format("index {}", *shown.index));
        if (!shown.data.empty()) events.push_back("out " + hex_of(shown.data.data(), terms));
    }
    return fmt::to_string(fmt::join(events, ", "));
}

/// The period and the extent of the longest repetition that starts at `first`.
std::pair<std::size_t, std::size_t> repetition_at(const std::vector<traced_step>& steps,
                                                  std::size_t first) {
    std::pair<std::size_t, std::size_t> best{1, 1};
    for (std::size_t period = 1; period <= longest_round; ++period) {
        std::size_t end = first + period;
        // The failing step keeps a row of its own.
        while (end + 1 < steps.size() && steps[end].pins == steps[end - period].pins) ++end;
        const std::size_t extent = end - first;
        if (extent >= (period == 1 ? 2 : 3 * period) && extent > best.second)
            best = {period, extent};
    }
    return best;
}

table_rows folded(const std::vector<traced_step>& steps) {
    table_rows rows;
    const auto add = [&](std::string cycles, std::vector<std::string> cells) {
        cells.insert(cells.begin(), std::move(cycles));
        while (cells.back().empty()) cells.pop_back();
        rows.push_back(std::move(cells));
    };
    for (std::size_t at = 0; at < steps.size();) {
        const auto [period, extent] = repetition_at(steps, at);
        const auto cycles_from = [&, last = at + extent - 1](std::size_t first) {
            return steps[first].cycle + (first == last ? "" : '-' + steps[last].cycle);
        };
        if (period == 1) {
            add(cycles_from(at), steps[at].pins);
        } else {
            for (std::size_t i = at; i < at + period; ++i) add(steps[i].cycle, steps[i].pins);
            add(cycles_from(at + period), {"", "", fmt::format("these {} steps repeat", period)});
        }
        at += extent;
    }
    if (rows.size() > first_rows + last_rows + 1) {
        rows.erase(rows.begin() + first_rows + 1, rows.end() - last_rows);
        rows[first_rows] = {"..."};
    }
    return rows;
}

}  // namespace

table_rows retrace(const counterexample& example, property broken, const contract& terms,
                   device& design, std::ostream& waveform) {
    const std::uint64_t window =
        std::max<std::uint64_t>(200, 20'000'000 / (terms.requesters() + 64));
    const std::uint64_t steps = example.what.steps;
    // A wait or a share is decided by how it begins, and any other failure by how it ends.
    const bool from_start = broken == property::starvation_free || broken == property::fair;
    const std::uint64_t end = from_start ? std::min(steps, window) : steps;
    const std::uint64_t first = end - std::min(end, window);

    bench judge{terms, design, {}};
    if (first == 0) design.record(&waveform);
    judge.power_up();
    std::vector<traced_step> traced;
    for (const stretch& each : example.stimulus) {
        for (std::uint64_t i = 0; i < each.steps && judge.steps() < end; ++i) {
            if (first > 0 && judge.steps() == first) design.record(&waveform);
            judge.apply(each.what);
            if (judge.steps() <= first) continue;
            if (each.what.reset) {
                traced.push_back({"", {"", "", "reset"}});
                continue;
            }
            traced.push_back({std::to_string(judge.shown().cycle),
                              {some_labels(judge.requests().present(), terms),
                               some_labels(judge.shown().grant, terms),
                               events_of(each.what, judge, broken, terms)}});
        }
    }
    design.record(nullptr);

    table_rows rows = folded(traced);
    if (first > 0) rows.insert(rows.begin(), {"..."});
    if (end < steps) rows.push_back({"..."});
    rows.insert(rows.begin(), {"cycle", "requests", "grants"});
    return rows;
}

}  // namespace crosspoint::check
