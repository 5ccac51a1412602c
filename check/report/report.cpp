#include "check/report/report.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>
#include <utility>

namespace crosspoint::check {

std::string_view to_string(proof_outcome outcome) {
    constexpr std::array names{"proved", "refuted", "unknown"};
    return names.at(static_cast<std::size_t>(outcome));
}

property_result unbroken(std::string name, premise_count premise, std::string summary,
                         std::string_view advice) {
    if (premise.count > 0) {
        return {std::move(name), tb::verdict::pass, std::move(summary), std::move(premise)};
    }
    summary = fmt::format("never put to the test: there were no {}{}{}", premise.what,
                          advice.empty() ? "" : ". ", advice);
    return {std::move(name), tb::verdict::inconclusive, std::move(summary), std::move(premise)};
}

const property_result& check_report::at(std::string_view name) const {
    for (const property_result& each : properties) {
        if (each.name == name) return each;
    }
    throw std::out_of_range(fmt::format("{} was not checked", name));
}

property_result& check_report::at(std::string_view name) {
    return const_cast<property_result&>(std::as_const(*this).at(name));
}

void check_report::conclude() {
    for (property_result& each : properties) {
        if (each.proof && each.proof->outcome == proof_outcome::refuted) {
            each.outcome = tb::verdict::fail;
        }
    }
    outcome = tb::verdict::pass;
    for (const tb::verdict worse : {tb::verdict::inconclusive, tb::verdict::fail}) {
        for (const property_result& each : properties) {
            if (each.outcome == worse) outcome = worse;
        }
    }
}

std::filesystem::path check_report::file_for(std::string_view property,
                                             std::string_view extension) const {
    std::error_code ignored;  // Writing fails next, and names the file.
    std::filesystem::create_directories(options.out, ignored);
    if (extension.starts_with('.')) extension.remove_prefix(1);
    return options.out / fmt::format("{}.{}.{}", file.stem().string(), property, extension);
}

std::vector<std::string> notes_of(const check_report& report) {
    std::vector<std::string> notes;
    if (!report.tied_inputs.empty()) {
        notes.push_back(fmt::format("Inputs tied, and so tested at one value only: {}.",
                                    fmt::join(report.tied_inputs, ", ")));
    }
    if (!report.unnamed_inputs.empty()) {
        notes.push_back(fmt::format("Inputs held at 0, since the file does not name them: {}.",
                                    fmt::join(report.unnamed_inputs, ", ")));
    }
    notes.insert(notes.end(), report.notes.begin(), report.notes.end());
    return notes;
}

}  // namespace crosspoint::check
