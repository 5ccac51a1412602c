#pragma once

#include <map>

#include "explore/sizing/key_range.hpp"
#include "tb/prediction.hpp"

namespace crosspoint::explore {

/// Judges values of the key against the goals, by the cheapest means that settles them: an exact
/// oracle, a proved bound, ordinary runs of rising precision, and last multilevel splitting.
class assessor {
public:
    /// Refuses a goal on a metric that the scenario does not have.
    assessor(const key_range& values, const std::vector<goal>& goals, const size_options& options);

    /// Whether exact oracles cover every goal.
    bool is_exact_at(double value);
    /// By the oracles' values alone, approximate or not, for the goals that the range eases.
    standing guess(double value);
    /// Each value is judged once.
    const trial& assess(double value);

    [[nodiscard]] const std::map<double, trial>& trials() const { return trials_; }
    [[nodiscard]] bool interrupted() const;

private:
    // Null if the scenario refuses the value.
    const tb::prediction* theory_at(double value);
    void simulate(trial& tried, const tb::prediction& theory) const;
    void read_run(trial& tried, basis method) const;
    [[nodiscard]] bool is_settled(const trial& tried) const;

    const key_range& values_;
    const std::vector<goal>& goals_;
    const size_options& options_;
    std::map<double, tb::prediction> theories_;
    std::map<double, trial> trials_;
};

}  // namespace crosspoint::explore
