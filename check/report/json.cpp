#include "check/report/json.hpp"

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

void add_members(json& to, const json_members& members) {
    if (!members.empty()) to.update(json::parse(members));
}

json property_of(const property_result& each, std::uint64_t seed) {
    json out;
    out["verdict"] = tb::to_string(each.outcome);
    if (!each.summary.empty()) out["summary"] = each.summary;
    if (each.premise) out["premise"] = {{"count", each.premise->count}, {"of", each.premise->what}};
    if (each.proof) out["proof"] = to_string(each.proof->outcome);
    if (each.proof && !each.proof->summary.empty()) out["proof_summary"] = each.proof->summary;
    if (each.proof) add_members(out, each.proof->json);
    if (each.failure) {
        json& example = out["counterexample"];
        example["cycle"] = each.failure->cycle;
        example["seed"] = seed;
        add_members(example, each.failure->json);
        example["replay"] = each.replay_file.string();
        example["vcd"] = each.vcd_file.string();
    } else if (!each.vcd_file.empty()) {
        out["vcd"] = each.vcd_file.string();
    }
    add_members(out, each.json);
    return out;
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
        json& out = all.emplace_back();
        out["workload"] = each.workload;
        out["metric"] = each.metric;
        out["design"] = each.design;
        out["reference"] = each.reference;
        out["stderr"] = each.standard_error;
        out["verdict"] = tb::to_string(each.outcome);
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

std::string to_json(const check_report& report) {
    json out;
    out["schema"] = 1;
    out["design"] = report.design;
    out["kind"] = report.kind;
    out["ports"] = report.ports;
    if (report.outputs) out["outputs"] = *report.outputs;
    out["seed"] = report.options.seed;
    out["verdict"] = tb::to_string(report.outcome);
    for (const property_result& each : report.properties) {
        out["properties"][each.name] = property_of(each, report.options.seed);
    }
    add_members(out, report.json);
    out["tied_inputs"] = report.tied_inputs;
    out["unnamed_inputs"] = report.unnamed_inputs;
    out["notes"] = notes_of(report);
    return tb::print_json(out);
}

}  // namespace crosspoint::check
