#include <crosspoint/tb/result.hpp>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace crosspoint::tb {

std::string_view to_string(verdict value) {
    constexpr std::array names{"unchecked", "inconclusive", "pass", "fail"};
    return names.at(static_cast<std::size_t>(value));
}

std::string_view to_string(oracle_kind value) {
    constexpr std::array names{"exact", "upper-bound", "lower-bound", "approximate", "reference"};
    return names.at(static_cast<std::size_t>(value));
}

std::string_view to_string(stop_reason value) {
    constexpr std::array names{"precision",      "duration",  "cap",        "memory",
                               "end-of-traffic", "invariant", "interrupted"};
    return names.at(static_cast<std::size_t>(value));
}

bool metric::is_confirmed() const {
    if (outcome != verdict::pass || !expected) return false;
    if (expected->kind == oracle_kind::approximate) {
        constexpr double widest_band = 1.5;  // High end over low end.
        return expected->accept && expected->accept->high <= widest_band * expected->accept->low;
    }
    return expected->kind != oracle_kind::lower_bound && expected->kind != oracle_kind::upper_bound;
}

const metric* find_metric(const std::vector<metric>& metrics, std::string_view name) {
    const auto found = std::find_if(metrics.begin(), metrics.end(),
                                    [&](const metric& each) { return each.name == name; });
    return found == metrics.end() ? nullptr : &*found;
}

std::string breakdown::row::label() const {
    std::string text;
    for (const auto& [part, index] : labels) {
        text += (text.empty() ? "" : " ") + part + ' ' + std::to_string(index);
    }
    return text;
}

std::string overloaded_part::label() const {
    breakdown::row ports;
    if (input) ports.labels.emplace_back("input", *input);
    if (output) ports.labels.emplace_back("output", *output);
    return ports.label();
}

const metric& result::at(std::string_view name) const {
    if (const metric* found = find_metric(metrics, name)) return *found;
    throw std::out_of_range("the result has no metric '" + std::string(name) + "'");
}

std::vector<std::string> result::confirmed() const {
    std::vector<std::string> names;
    for (const metric& each : metrics) {
        if (each.is_confirmed()) names.push_back(each.name);
    }
    return names;
}

const std::vector<breakdown::row>& result::classes() const {
    static const std::vector<breakdown::row> none;
    for (const breakdown& table : breakdowns) {
        if (table.name == "classes") return table.rows;
    }
    return none;
}

}  // namespace crosspoint::tb
