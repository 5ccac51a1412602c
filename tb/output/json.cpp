#include "tb/output/json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "tb/verdict/basis.hpp"

namespace crosspoint::tb {
namespace {

using json = nlohmann::ordered_json;

// JSON has no infinity: an open end is written as null.
json pair_of(interval range) {
    return json::array({range.low, range.high});
}

json describe(const oracle& expected) {
    json fields{{"value", expected.value},
                {"kind", to_string(expected.kind)},
                {"model", expected.model},
                {"accept", expected.accept ? pair_of(*expected.accept) : json()}};
    if (expected.residual) fields["residual"] = *expected.residual;
    return fields;
}

json describe(const comparison& paired) {
    return {{"model", paired.model},
            {"value", paired.value},
            {"difference", paired.difference.value},
            {"stderr", paired.difference.standard_error},
            {"ci", pair_of(paired.difference.confidence)},
            {"allowance", paired.allowance},
            {"identical", paired.identical}};
}

json describe(const std::vector<overloaded_part>& parts) {
    json rows = json::array();
    for (const overloaded_part& part : parts) {
        json& fields = rows.emplace_back(json::object());
        if (part.input) fields["input"] = *part.input;
        if (part.output) fields["output"] = *part.output;
        fields["offered"] = part.offered;
        fields["carried"] = part.carried;
    }
    return rows;
}

void add_metrics(json& into, const std::vector<metric>& metrics, bool simulated) {
    for (const metric& each : metrics) {
        json& fields = into[each.name] = json::object();
        if (simulated) {
            const std::optional<estimate>& found = each.simulated;
            fields["simulated"] = found ? json(found->value) : json();
            fields["stderr"] = found ? json(found->standard_error) : json();
            fields["ci"] = found ? pair_of(found->confidence) : json();
            fields["verdict"] = to_string(each.outcome);
            if (!each.reason.empty()) fields["reason"] = each.reason;
        }
        if (each.expected) fields["oracle"] = describe(*each.expected);
        if (each.bound) fields["bound"] = describe(*each.bound);
        if (each.theory) fields["theory"] = describe(*each.theory);
        if (each.paired) fields["paired"] = describe(*each.paired);
        if (each.plain) {
            fields["plain"] = {{"simulated", each.plain->value},
                               {"stderr", each.plain->standard_error}};
        }
    }
}

json describe(const scenario& subject) {
    json keys = json::object();
    for (const auto& [name, value] : subject.values()) {
        keys[name] = std::visit(
            []<class Type>(const Type& typed) {
                if constexpr (std::is_same_v<Type, std::monostate>) {
                    return json();
                } else {
                    return json(typed);
                }
            },
            value);
    }
    return keys;
}

void add_record(json& document, const run_record& record) {
    document["partial"] = record.stopped == stop_reason::interrupted;
    document["run"] = {{"warmup", record.warmup},
                       {"duration", record.duration},
                       {"stopped", to_string(record.stopped)}};
    if (record.replications > 1) document["run"]["replications"] = record.replications;
    document["counts"] = {{"offered", record.counts.offered},
                          {"delivered", record.counts.delivered},
                          {"lost", record.counts.lost},
                          {"queued", record.counts.queued}};
    json& invariants = document["invariants"] = json::object();
    for (const invariant& each : record.invariants) {
        invariants[each.name]["verdict"] = each.violation.empty() ? "pass" : "fail";
        if (!each.violation.empty()) invariants[each.name]["reason"] = each.violation;
    }
}

json describe(const breakdown& table, bool simulated) {
    json rows = json::array();
    for (const breakdown::row& row : table.rows) {
        json fields = json::object();
        for (const auto& [label, index] : row.labels) fields[label] = index;
        add_metrics(fields, row.metrics, simulated);
        if (!row.figures.empty()) fields["figures"] = row.figures;
        rows.push_back(std::move(fields));
    }
    return rows;
}

void add_readings_to(json& document, const result& outcome) {
    json& readings = document["readings"] = json::array();
    for (const file_reading& each : outcome.readings) {
        readings.push_back(
            {{"key", each.key}, {"file", each.file}, {"statements", each.statements}});
    }
    if (!outcome.units) return;
    document["units"] = {{"slot_seconds", outcome.units->slot_seconds},
                         {"cell_bytes", outcome.units->cell_bytes},
                         {"line_rate", outcome.units->line_rate}};
}

json distributions_of(const result& outcome) {
    json all = json::object();
    const auto add = [&](const char* source, const std::map<std::string, distribution>& named) {
        for (const auto& [name, bins] : named) {
            all[name][source] = {{"bin_width", bins.bin_width},
                                 {"probabilities", bins.probabilities}};
        }
    };
    add("simulated", outcome.simulated_distributions);
    add("oracle", outcome.expected_distributions);
    return all;
}

}  // namespace

json to_json_document(const result& outcome) {
    json document{{"schema", schema_version}, {"scenario", describe(outcome.subject)}};
    if (outcome.run) document["digest"] = fmt::format("{:016x}", outcome.run->digest);
    document["stable"] = outcome.stable ? json(*outcome.stable) : json();
    document["verdict"] = to_string(outcome.outcome);
    document["confirmed"] = outcome.confirmed();
    if (outcome.run) {
        document["basis"] = basis_of(outcome);
        document["overloaded"] = describe(outcome.overloaded);
        add_record(document, *outcome.run);
    }
    document["notes"] = outcome.notes;
    document["warnings"] = outcome.warnings;
    add_readings_to(document, outcome);
    add_metrics(document["metrics"] = json::object(), outcome.metrics, outcome.run.has_value());
    document["figures"] = outcome.figures;
    for (const breakdown& table : outcome.breakdowns) {
        document[table.name] = describe(table, outcome.run.has_value());
    }
    document["distributions"] = distributions_of(outcome);
    for (const auto& [name, series] : outcome.timelines) {
        document["timelines"][name] = {{"step", series.step}, {"values", series.values}};
    }
    if (outcome.pairs) {
        document["pair_means"] = {{"block", outcome.pairs->block},
                                  {"metrics", outcome.pairs->metrics}};
    }
    return document;
}

std::string print_json(const json& document) {
    return document.dump(2, ' ', false, json::error_handler_t::replace) + '\n';
}

std::string to_json(const result& outcome) {
    return print_json(to_json_document(outcome));
}

}  // namespace crosspoint::tb
