#include "check/streams/switch_tables.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>
#include "check/batches.hpp"

namespace crosspoint::check::streams {
namespace {

using ordered_json = nlohmann::ordered_json;

/// The replay file has them all.
constexpr std::size_t most_passages_shown = 12;
constexpr std::size_t most_passages_in_json = 1000;

std::string sources_in_words(const moment& what) {
    if (what.reset) return "reset";
    const std::string line = format_script({{{.wishes = what.wishes}}});
    return what.wishes.empty() ? "idle" : line.substr(3, line.size() - 4);
}

std::string sinks_in_words(const moment& what) {
    std::vector<unsigned> waiting = what.waiting;
    for (const unsigned output : what.stalled) std::erase(waiting, output);
    std::vector<std::string> parts;
    if (!what.stalled.empty()) {
        parts.push_back(fmt::format("stalled: {}", fmt::join(what.stalled, " ")));
    }
    if (!waiting.empty()) {
        parts.push_back(fmt::format("waiting for valid: {}", fmt::join(waiting, " ")));
    }
    return parts.empty() ? "ready" : fmt::to_string(fmt::join(parts, "; "));
}

ordered_json passage_json(const passage& part) {
    ordered_json out{{"cycles", part.cycles}, {"beats", ordered_json::array()}};
    for (const wish& each : part.what.wishes) {
        ordered_json& sent = out["beats"].emplace_back();
        sent = {{"input", each.input}, {"output", each.output}, {"last", each.length == 1}};
        if (each.length > 1) sent["packet_length"] = each.length;
        if (each.data) sent["data"] = fmt::format("{:#x}", *each.data);
        if (!each.valid) sent["valid"] = false;
    }
    if (!part.what.stalled.empty()) out["stall"] = part.what.stalled;
    if (!part.what.waiting.empty()) out["wait"] = part.what.waiting;
    if (part.what.reset) out["reset"] = true;
    return out;
}

std::string with_interval(const figure& measured) {
    if (measured.standard_error == 0) return fmt::format("{:.4g}", measured.value);
    const double half_width = t_95 * measured.standard_error;
    return half_width < 1 ? fmt::format("{:.4g} ± {:.1g}", measured.value, half_width)
                          : fmt::format("{:.0f} ± {:.0f}", measured.value, half_width);
}

ordered_json measurement_json(const measurement& row) {
    ordered_json out{{"workload", row.workload},
                     {"metric", row.metric},
                     {"design", row.design.value},
                     {"stderr", row.design.standard_error}};
    if (row.reference) {
        out["reference"] = row.reference->value;
        out["reference_stderr"] = row.reference->standard_error;
        out["reference_kind"] = row.reference_is_exact ? "exact" : "simulated";
    }
    out["ideal"] = row.ideal;
    out["verdict"] = tb::to_string(row.outcome);
    return out;
}

property_result likeness_of_switch(const switch_performance& measured) {
    std::vector<measurement> judged = measured.measurements;
    std::erase_if(judged, [](const auto& row) { return row.outcome == tb::verdict::unchecked; });
    if (judged.empty()) return unbroken("behaves-like", {0, "comparisons"}, "");
    // The first of the worst, which is the saturation throughput if that is among them.
    const measurement& worst =
        *std::max_element(judged.begin(), judged.end(), [](const auto& a, const auto& b) {
            return std::tuple{a.outcome == tb::verdict::fail, a.outcome != tb::verdict::pass} <
                   std::tuple{b.outcome == tb::verdict::fail, b.outcome != tb::verdict::pass};
        });
    ordered_json comparisons = ordered_json::array();
    for (const measurement& row : judged) comparisons.push_back(measurement_json(row));
    property_result likeness{
        .name = "behaves-like",
        .outcome = worst.outcome,
        .summary =
            fmt::format("{} is {:.4g} against {:.4g} for {} ({})", worst.metric, worst.design.value,
                        worst.reference->value, measured.reference.name, worst.workload),
        .premise = premise_count{judged.size(), "comparisons"},
        .json = ordered_json{{"comparisons", comparisons}}.dump()};
    if (worst.outcome == tb::verdict::inconclusive) {
        likeness.summary += ", too noisy to tell: raise --cycles";
    }
    return likeness;
}

}  // namespace

failure_report report_of(const counterexample& example) {
    const script& stimulus = example.stimulus;
    failure_report report{.cycle = example.what.cycle,
                          .steps = {{"cycles", "input>output", "sinks"}}};
    const std::size_t hidden = stimulus.size() - std::min(stimulus.size(), most_passages_shown);
    if (hidden > 0) report.steps.push_back({"..."});
    ordered_json passages = ordered_json::array();
    for (std::size_t index = 0; index < stimulus.size(); ++index) {
        const passage& part = stimulus[index];
        if (index < most_passages_in_json) passages.push_back(passage_json(part));
        if (index < hidden) continue;
        report.steps.push_back(
            {std::to_string(part.cycles), sources_in_words(part.what), sinks_in_words(part.what)});
    }
    if (example.what.cycle >= cycles_in(stimulus)) {
        report.steps.push_back(
            {"then", "packets end", sinks_in_words({.waiting = stimulus.back().what.waiting})});
    }
    report.json = ordered_json{{"inputs", example.what.inputs},
                               {"outputs", example.what.outputs},
                               {"steps", cycles_in(stimulus)},
                               {"steps_before_shrinking", example.cycles_before_shrinking},
                               {"sequence", passages},
                               {"sequence_is_complete", stimulus.size() <= most_passages_in_json}}
                      .dump();
    return report;
}

void add_performance(const switch_performance& measured, bool is_claimed, check_report& to) {
    const designs::lone_latency& latency = measured.latency;
    const std::string fabric = measured.reference.name.substr(0, measured.reference.name.find(' '));
    table_rows table{
        {"workload", "measure", "design", fabric, "ideal", is_claimed ? "verdict" : ""},
        {"a lone beat", "latency",
         latency.least == latency.most
             ? std::to_string(latency.least)
             : fmt::format("{:.3g} ({} to {})", latency.mean, latency.least, latency.most)}};
    for (const measurement& row : measured.measurements) {
        table.push_back(
            {row.workload, row.metric, with_interval(row.design),
             row.reference ? with_interval(*row.reference) : "", fmt::format("{:.4g}", row.ideal),
             row.outcome == tb::verdict::unchecked ? "" : std::string{tb::to_string(row.outcome)}});
    }
    to.tables.push_back(std::move(table));
    to.notes.push_back(fmt::format(
        "Throughput is in beats a cycle and port, and delay in cycles. The design stands beside {} "
        "and the ideal of unlimited output queues, each with its latency of {:.3g} added.",
        measured.reference.name, latency.mean));
    if (is_claimed) to.properties.push_back(likeness_of_switch(measured));
}

json_members json_of(const switch_findings& found,
                     const std::optional<switch_performance>& measured) {
    ordered_json out{{"longest_wait", found.seen.longest_wait}};
    if (measured) {
        ordered_json& performance = out["performance"];
        performance["latency"] = {{"min", measured->latency.least},
                                  {"mean", measured->latency.mean},
                                  {"max", measured->latency.most}};
        performance["throughput"] = measured->measurements.front().design.value;
        performance["reference"] = measured->reference.name;
        for (const measurement& row : measured->measurements) {
            performance["measurements"].push_back(measurement_json(row));
        }
    }
    out["coverage"] = {{"cycles", found.seen.cycles},
                       {"beats", found.seen.beats},
                       {"packets", found.seen.packets},
                       {"runs", found.runs},
                       {"resets", found.seen.resets},
                       {"steady_sets", found.steady_sets},
                       {"exhaustive", found.exhaustive},
                       {"longest_packet", found.seen.longest_packet},
                       {"longest_stall", found.seen.longest_stall}};
    return out.dump();
}

}  // namespace crosspoint::check::streams
