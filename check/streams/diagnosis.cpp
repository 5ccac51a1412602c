#include "check/streams/diagnosis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <optional>
#include <tuple>

namespace crosspoint::check::streams {
namespace {

/// What is left once each sighting has been paired with the oldest beat that it can be.
struct leftovers {
    std::vector<sighting> surplus;
    std::vector<beat> missing;
    const beat* first_paired = nullptr;
};

leftovers pair_off(const switch_terms& terms, const std::vector<sighting>& seen,
                   const std::vector<beat>& owed) {
    std::map<std::tuple<unsigned, std::uint64_t, bool>, std::deque<const beat*>> alike;
    for (const beat& each : owed) {
        alike[{each.output, each.data, terms.has_out_last && each.last}].push_back(&each);
    }
    leftovers left;
    std::vector<bool> came(owed.size());
    for (const sighting& each : seen) {
        auto& beats = alike[{each.output, each.pins.data, terms.has_out_last && each.pins.last}];
        if (beats.empty() || each.pins.damage != 0 || beats.front()->offered > each.cycle) {
            left.surplus.push_back(each);
            continue;
        }
        came[beats.front() - owed.data()] = true;
        if (left.first_paired == nullptr) left.first_paired = beats.front();
        beats.pop_front();
    }
    for (std::size_t i = 0; i < owed.size(); ++i) {
        if (!came[i] && owed[i].accepted != beat::never) left.missing.push_back(owed[i]);
    }
    return left;
}

violation blame(switch_property broken, const sighting& wrong, const beat& victim,
                std::string message) {
    return {broken, wrong.cycle, std::move(message), {victim.input}, {wrong.output}};
}

violation strayed(const switch_terms& terms, const sighting& wrong, const beat& victim) {
    return blame(switch_property::right_output, wrong, victim,
                 fmt::format("output {} gives {}", wrong.output, victim.describe(terms)));
}

violation damaged(const switch_terms& terms, const sighting& wrong, const beat& victim) {
    std::string how = fmt::format("{:#x} in place of {}", wrong.pins.data, victim.describe(terms));
    if (wrong.pins.data == victim.data) {
        how = victim.describe(terms) + (wrong.pins.damage != 0 ? " with other bits above bit 63"
                                        : wrong.pins.last      ? " with a `last` that it had not"
                                                               : " without its `last`");
    }
    return blame(switch_property::data_intact, wrong, victim,
                 fmt::format("output {} gives {}", wrong.output, how));
}

/// The first surplus sighting that stands for a missing beat.
std::optional<violation> exchange_in(const switch_terms& terms, const leftovers& left) {
    for (const sighting& wrong : left.surplus) {
        const beat* elsewhere = nullptr;
        const beat* here = nullptr;
        for (const beat& each : left.missing) {
            if (each.offered > wrong.cycle) break;
            const bool same_data = each.data == wrong.pins.data;
            if (each.output == wrong.output && same_data) return damaged(terms, wrong, each);
            if (each.output == wrong.output && here == nullptr) here = &each;
            if (same_data && elsewhere == nullptr) elsewhere = &each;
        }
        if (elsewhere != nullptr) return strayed(terms, wrong, *elsewhere);
        if (here != nullptr) return damaged(terms, wrong, *here);
    }
    return std::nullopt;
}

std::vector<violation> surplus_beat(const switch_terms& terms, const sighting& wrong,
                                    std::vector<beat> known) {
    std::erase_if(known, [&](const beat& each) {
        return terms.data_bits == 0 || each.data != wrong.pins.data || each.offered > wrong.cycle;
    });
    if (known.empty()) {
        const std::string data =
            terms.data_bits > 0 ? fmt::format(", {:#x},", wrong.pins.data) : "";
        return {{switch_property::delivered_once,
                 wrong.cycle,
                 fmt::format("output {} gives a beat{} that it does not owe", wrong.output, data),
                 {},
                 {wrong.output}}};
    }
    const beat& copied =
        *std::max_element(known.begin(), known.end(),
                          [](const beat& a, const beat& b) { return a.offered < b.offered; });
    std::vector<violation> found{
        blame(switch_property::delivered_once, wrong, copied,
              fmt::format("output {} gives a copy of {}", wrong.output, copied.describe(terms)))};
    if (copied.output != wrong.output) found.push_back(strayed(terms, wrong, copied));
    return found;
}

}  // namespace

std::vector<violation> diagnose(const switch_terms& terms, const std::vector<sighting>& seen,
                                const std::vector<beat>& owed, const std::vector<beat>& recent) {
    const leftovers left = pair_off(terms, seen, owed);
    if (std::optional<violation> found = exchange_in(terms, left)) return {std::move(*found)};
    if (!left.surplus.empty()) {
        std::vector<beat> known = recent;
        known.insert(known.end(), owed.begin(), owed.end());
        return surplus_beat(terms, left.surplus.front(), std::move(known));
    }
    // So the first sighting was wrong only in that it was not the head of its flow.
    const beat& early = *left.first_paired;
    const auto is_of_its_flow = [&](const beat& each) {
        return each.input == early.input && each.output == early.output;
    };
    const beat& passed = *std::find_if(owed.begin(), owed.end(), is_of_its_flow);
    if (std::none_of(left.missing.begin(), left.missing.end(), is_of_its_flow)) {
        return {blame(switch_property::flow_order, seen.front(), early,
                      fmt::format("{} comes out before the one of cycle {}", early.describe(terms),
                                  passed.offered))};
    }
    return {blame(switch_property::delivered_once, seen.front(), passed,
                  fmt::format("{} never comes out, though the one of cycle {} does",
                              passed.describe(terms), early.offered))};
}

}  // namespace crosspoint::check::streams
