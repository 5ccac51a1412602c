#include "check/report/arbiter_json.hpp"

#include <nlohmann/json.hpp>

#include "tb/output/json.hpp"

namespace crosspoint::check {
namespace {

using json = nlohmann::ordered_json;

/// The replay file has them all.
constexpr std::size_t most_stretches_in_json = 1000;

/// A port number for an arbiter, and [input, output] for a scheduler.
json ports_of(const std::vector<std::size_t>& requesters, const contract& terms) {
    json ports = json::array();
    for (const std::size_t each : requesters) {
        ports.push_back(terms.is_scheduler ? json{each / terms.outputs, each % terms.outputs}
                                           : json(each));
    }
    return ports;
}

json stretch_of(const stretch& each, const contract& terms) {
    const step& what = each.what;
    json out;
    out["steps"] = each.steps;
    out["request"] = ports_of(members_of(what.wanted), terms);
    if (what.stall) out["stall"] = true;
    if (what.pause) out["pause"] = true;
    if (what.reset) out["reset"] = true;
    if (what.gap) out["gap"] = true;
    if (what.beats > 1) out["beats"] = what.beats;
    if (what.more.any()) out["more"] = ports_of(members_of(what.more), terms);
    for (std::size_t i = 0; i < what.varied.size(); ++i) {
        out["varied"][terms.varied[i].name] = what.varied[i];
    }
    for (std::size_t i = 0; i < what.data.size(); i += terms.data_pieces()) {
        out["data"].push_back(hex_of(&what.data[i], terms));
    }
    return out;
}

json coverage_of(const coverage& covered) {
    return {{"steady_sets", covered.steady_sets},
            {"exhaustive", covered.exhaustive},
            {"all_rival_pairs", covered.all_rival_pairs},
            {"share_tested_sets", covered.long_rival_sets},
            {"random_steps", covered.random_steps},
            {"resets", covered.resets},
            {"steps", covered.steps}};
}

}  // namespace

json_members json_of(const counterexample& example, const contract& terms) {
    json out;
    out["ports"] = ports_of(example.what.requesters, terms);
    out["steps"] = example.what.steps;
    out["steps_before_shrinking"] = example.steps_before_shrinking;
    json& stretches = out["sequence"] = json::array();
    for (const stretch& each : example.stimulus) {
        if (stretches.size() == most_stretches_in_json) break;
        stretches.push_back(stretch_of(each, terms));
    }
    out["sequence_is_complete"] = example.stimulus.size() <= most_stretches_in_json;
    return tb::print_json(out);
}

json_members json_of(const std::vector<comparison>& comparisons) {
    json all = json::array();
    for (const comparison& each : comparisons) {
        all.push_back({{"workload", each.workload},
                       {"metric", each.metric},
                       {"design", each.design},
                       {"reference", each.reference},
                       {"stderr", each.standard_error},
                       {"verdict", tb::to_string(each.outcome)}});
    }
    return tb::print_json(json{{"comparisons", all}});
}

json_members json_of(const check_result& result) {
    json out;
    out["longest_wait"] = result.longest_wait;
    if (result.matchings.steps > 0) {
        out["matchings"]["maximal"] = result.matchings.maximal_share();
        out["matchings"]["filled"] = result.matchings.filled_share();
    }
    out["coverage"] = coverage_of(result.covered);
    return tb::print_json(out);
}

}  // namespace crosspoint::check
