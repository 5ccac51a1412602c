#include <nlohmann/json.hpp>

#include "check/report/check.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::check {
namespace {

using json = nlohmann::ordered_json;

/// The replay file has them all.
constexpr std::size_t most_stretches = 1000;

/// A port number for an arbiter, and [input, output] for a scheduler.
json ports_of(const std::vector<std::size_t>& requesters, const contract& terms) {
    json ports = json::array();
    for (const std::size_t each : requesters) {
        ports.push_back(terms.is_scheduler ? json{each / terms.outputs, each % terms.outputs}
                                           : json(each));
    }
    return ports;
}

json counterexample_of(const property_result& failed, const check_result& result) {
    const counterexample& example = *failed.failure;
    const contract& terms = result.subject.terms;
    json stretches = json::array();
    for (const auto& [what, steps] : example.stimulus) {
        if (stretches.size() == most_stretches) break;
        json& each = stretches.emplace_back();
        each["steps"] = steps;
        each["request"] = ports_of(members_of(what.wanted), terms);
        if (what.stall) each["stall"] = true;
        if (what.pause) each["pause"] = true;
        if (what.reset) each["reset"] = true;
    }
    json out;
    out["cycle"] = example.what.cycle;
    out["ports"] = ports_of(example.what.requesters, terms);
    out["seed"] = result.options.seed;
    out["steps"] = example.what.steps;
    out["steps_before_shrinking"] = example.steps_before_shrinking;
    out["sequence"] = std::move(stretches);
    out["sequence_is_complete"] = example.stimulus.size() <= most_stretches;
    out["replay"] = failed.replay_file.string();
    out["vcd"] = failed.vcd_file.string();
    return out;
}

json comparisons_of(const check_result& result) {
    json all = json::array();
    for (const comparison& each : result.comparisons) {
        json& out = all.emplace_back();
        out["workload"] = each.workload;
        out["metric"] = each.metric;
        out["design"] = each.design;
        out["reference"] = each.reference;
        out["stderr"] = each.standard_error;
        out["verdict"] = tb::to_string(each.outcome);
    }
    return all;
}

json coverage_of(const coverage& covered) {
    json out;
    out["steady_sets"] = covered.steady_sets;
    out["exhaustive"] = covered.exhaustive;
    out["all_rival_pairs"] = covered.all_rival_pairs;
    out["share_tested_sets"] = covered.long_rival_sets;
    out["random_steps"] = covered.random_steps;
    out["resets"] = covered.resets;
    out["steps"] = covered.steps;
    return out;
}

}  // namespace

std::string to_json(const check_result& result) {
    const contract& terms = result.subject.terms;
    json out;
    out["schema"] = 1;
    out["design"] = result.subject.design_name();
    out["kind"] = terms.is_scheduler ? "scheduler" : "arbiter";
    out["ports"] = terms.inputs;
    if (terms.is_scheduler) out["outputs"] = terms.outputs;
    out["seed"] = result.options.seed;
    out["verdict"] = tb::to_string(result.outcome);
    for (const property_result& each : result.properties) {
        json& property = out["properties"][each.name];
        property["verdict"] = tb::to_string(each.outcome);
        if (!each.summary.empty()) property["summary"] = each.summary;
        if (each.failure) property["counterexample"] = counterexample_of(each, result);
        if (each.name != "behaves-like") continue;
        property["comparisons"] = comparisons_of(result);
        if (!each.vcd_file.empty()) property["vcd"] = each.vcd_file.string();
    }
    out["longest_wait"] = result.longest_wait;
    if (result.matchings.steps > 0) {
        out["matchings"]["maximal"] = result.matchings.maximal_share();
        out["matchings"]["filled"] = result.matchings.filled_share();
    }
    out["coverage"] = coverage_of(result.covered);
    out["notes"] = result.notes;
    return tb::print_json(out);
}

}  // namespace crosspoint::check
