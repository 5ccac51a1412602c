// The JSON of a report, for a design of any kind.

#include <nlohmann/json.hpp>

#include "check/report/report.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::check {
namespace {

using json = nlohmann::ordered_json;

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
