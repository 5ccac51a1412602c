#include "check/report/report.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>
#include <utility>

#include "support/output_file.hpp"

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

void check_report::save_waveform(property_result& failed, std::string_view vcd) const {
    std::error_code ignored;  // Writing fails next, and names the file.
    std::filesystem::create_directories(options.out, ignored);
    failed.vcd_file = options.out / fmt::format("{}.{}.vcd", file.stem().string(), failed.name);
    support::write_whole(failed.vcd_file, vcd);
}

void check_report::save_counterexample(property_result& failed, failure_report failure,
                                       std::string message, std::string_view vcd,
                                       std::string_view replay) const {
    failed.outcome = tb::verdict::fail;
    failed.summary = std::move(message);
    const std::uint64_t cycle = failed.failure.emplace(std::move(failure)).cycle;
    save_waveform(failed, vcd);
    failed.replay_file = options.replay;
    if (!options.replay.empty()) return;
    (failed.replay_file = failed.vcd_file).replace_extension(".replay");
    support::write_whole(failed.replay_file,
                         fmt::format("# {} fails in cycle {} with seed {}: {}\n{}", failed.name,
                                     cycle, options.seed, failed.summary, replay));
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
