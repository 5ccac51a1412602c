#include "tests/tb/support.hpp"

#include <cmath>
#include <sstream>
#include <stdexcept>

#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {

scenario scenario_of(const std::string& words) {
    settings written{{"engine", "fast"}};
    std::istringstream stream(words);
    for (std::string word; stream >> word;) {
        const std::size_t equals = word.find('=');
        written.set(word.substr(0, equals), word.substr(equals + 1));
    }
    return scenario(written);
}

std::string refusal_of(const std::string& words) {
    try {
        scenario_of(words);
        return {};
    } catch (const std::invalid_argument& problem) {
        return problem.what();
    }
}

result simulate(const scenario& subject) {
    return run(subject, *make_simulation(subject), {});
}

result run_with_fault(const scenario& subject,
                      const std::function<void(slotted_design&)>& seed_fault) {
    slotted_design design = fabric_of(subject).slotted(subject);
    seed_fault(design);
    return run(subject, *make_simulation(subject, std::move(design)), predict(subject));
}

result run_as(const scenario& claimed, const scenario& actual) {
    return run(claimed, *make_simulation(actual), predict(claimed));
}

std::string failures_of(const result& outcome) {
    std::string text;
    for (const invariant& each : outcome.run->invariants) {
        if (!each.violation.empty()) text += each.name + ": " + each.violation + '\n';
    }
    const auto add = [&](const std::vector<metric>& metrics, const std::string& place) {
        for (const metric& each : metrics) {
            if (each.outcome == verdict::fail)
                text += place + each.name + ": " + each.reason + '\n';
        }
    };
    add(outcome.metrics, "");
    for (const breakdown& table : outcome.breakdowns) {
        for (const breakdown::row& row : table.rows) add(row.metrics, row.label() + ' ');
    }
    return text;
}

testing::AssertionResult agrees(const result& outcome, const std::string& name, double reference,
                                double reference_error) {
    const std::optional<estimate>& found = outcome.at(name).simulated;
    if (!found) return testing::AssertionFailure() << name << " has no estimate";
    const double error = std::hypot(found->standard_error, reference_error);
    return testing::AssertionResult(std::abs(found->value - reference) <= 4.5 * error)
           << name << " is " << found->value << ", against " << reference << " ± " << error;
}

testing::AssertionResult engines_agree(const std::string& words) {
    const result fast = simulate(scenario_of(words + " engine=fast"));
    const result structural = simulate(scenario_of(words + " engine=systemc"));
    const std::string failures = failures_of(fast) + failures_of(structural);
    return testing::AssertionResult(failures.empty() &&
                                    fast.run->digest == structural.run->digest &&
                                    fast.run->counts.offered == structural.run->counts.offered &&
                                    fast.run->counts.queued == structural.run->counts.queued)
           << words << ": digests " << fast.run->digest << " and " << structural.run->digest << '\n'
           << failures;
}

}  // namespace crosspoint::tb
