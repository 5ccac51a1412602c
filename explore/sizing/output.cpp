#include <crosspoint/explore/size.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <array>
#include <cmath>

#include "explore/sizing/key_range.hpp"
#include "support/text/csv_text.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::explore {
namespace {

using json = nlohmann::ordered_json;

json key_value(std::optional<double> value) {
    if (!value) return {};
    if (std::isinf(*value)) return value_text(*value);
    return *value == std::floor(*value) ? json(std::llround(*value)) : json(*value);
}

json describe(const trial& tried, const std::vector<goal>& goals) {
    json findings = json::array();
    for (std::size_t index = 0; index < goals.size(); ++index) {
        const finding& each = tried.findings.at(index);
        json& fields =
            findings.emplace_back(json{{"goal", goals[index].text()},
                                       {"status", to_string(each.status)},
                                       {"method", to_string(each.method)},
                                       {"value", each.value ? json(*each.value) : json()}});
        if (each.confidence) fields["ci"] = {each.confidence->low, each.confidence->high};
        if (!each.remark.empty()) fields["remark"] = each.remark;
    }
    return {{"value", key_value(tried.value)},
            {"status", to_string(tried.status())},
            {"goals", std::move(findings)}};
}

std::string csv_number(std::optional<double> value) {
    return value ? value_text(*value) : "";
}

}  // namespace

std::string_view to_string(standing value) {
    constexpr std::array names{"meets", "undecided", "misses"};
    return names.at(static_cast<std::size_t>(value));
}

std::string_view to_string(basis value) {
    constexpr std::array names{"exact", "bound", "simulation", "splitting"};
    return names.at(static_cast<std::size_t>(value));
}

std::string to_json(const sizing& answer) {
    const trial* const neighbour = answer.trial_of(answer.neighbour);
    const trial* const shown = answer.found ? answer.trial_of(answer.found) : neighbour;
    const bool has_result = shown != nullptr && shown->outcome;
    json document = tb::to_json_document(has_result ? *shown->outcome : tb::result{tb::scenario()});
    if (!has_result) document["scenario"] = json();
    document["verdict"] = to_string(answer.outcome);
    document["partial"] = answer.interrupted;
    document["found"] = key_value(answer.found);
    if (answer.found && has_result && answer.key.ends_with("buffer") &&
        shown->outcome->subject.has("cell-size")) {
        document["found_bytes"] =
            key_value(*answer.found * shown->outcome->subject.count("cell-size"));
    }
    json trials = json::array();
    for (const trial& tried : answer.trials) trials.push_back(describe(tried, answer.goals));
    document["size"] = {
        {"key", answer.key},
        {"summary", answer.summary},
        {"method", to_string(answer.method)},
        {"approximation", key_value(answer.approximation)},
        {"neighbour", neighbour != nullptr ? describe(*neighbour, answer.goals) : json()},
        {"trials", std::move(trials)}};
    return tb::print_json(document);
}

std::string to_csv(const sizing& answer) {
    std::string text =
        "key,value,goal,status,method,metric_value,ci_low,ci_high,remark,found,verdict\n";
    for (const trial& tried : answer.trials) {
        for (std::size_t index = 0; index < answer.goals.size(); ++index) {
            const finding& each = tried.findings.at(index);
            const std::string ends =
                each.confidence ? fmt::format("{},{}", each.confidence->low, each.confidence->high)
                                : ",";
            text +=
                fmt::format("{},{},{},{},{},{},{},{},{},{}\n", answer.key, value_text(tried.value),
                            support::csv_text(answer.goals[index].text()), to_string(each.status),
                            to_string(each.method), csv_number(each.value), ends,
                            support::csv_text(each.remark), csv_number(answer.found),
                            to_string(answer.outcome));
        }
    }
    return text;
}

}  // namespace crosspoint::explore
