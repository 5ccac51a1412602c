#pragma once

#include <crosspoint/explore/rare.hpp>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// What the command `size` does: it searches one key for the best value that meets some goals, by
/// exact oracles where they apply and else by simulation. See docs/sizing.md.
/// Bad input throws std::invalid_argument. Goals that cannot be met are an answer, not an error.
namespace crosspoint::explore {

/// A limit on one metric of the result. The metric "stable" has no limit: it asks that no queue
/// grow without end.
struct goal {
    std::string metric;  ///< Its name in the result, such as "loss".
    double limit = 0;
    bool is_upper = true;    ///< Whether the metric must lie below the limit, and not above it.
    bool is_strict = false;  ///< Whether the limit itself misses.
    /// A limit with a unit, such as "2us". `size` sets `limit` from it, in the metric's own unit.
    std::string limit_with_unit{};

    [[nodiscard]] bool is_stability() const { return metric == "stable"; }
    [[nodiscard]] bool is_met_by(double value) const;
    /// Such as "loss<=1e-09".
    [[nodiscard]] std::string text() const;
};

/// From text such as "loss<=1e-9, delay_p99<2us, stable". Limits are finite and not negative.
std::vector<goal> parse_goals(std::string_view text);

/// From the best to the worst.
enum class standing { meets, undecided, misses };
/// What a standing rests on, from the surest.
enum class basis { exact, bound, simulation, splitting };
std::string_view to_string(standing value);
std::string_view to_string(basis value);

/// How one value of the key fares against one goal.
struct finding {
    standing status = standing::undecided;
    basis method = basis::exact;
    std::optional<double> value{};             ///< Of the metric, if there is one.
    std::optional<tb::interval> confidence{};  ///< 95%, if it was simulated.
    std::string remark{};                      ///< For people; its wording may change.
};

/// One value of the key that the search tried.
struct trial {
    double value = 0;                     ///< Of the key; infinite for an unlimited buffer.
    std::vector<finding> findings{};      ///< In the order of the goals.
    std::optional<tb::result> outcome{};  ///< Empty if the scenario refuses the value.

    /// The worst of the findings.
    [[nodiscard]] standing status() const;
};

/// The answer of `size`, and the values that it tried.
struct sizing {
    std::string key;
    std::vector<goal> goals;
    std::optional<double> found{};  ///< Empty unless a value is confirmed to meet every goal.
    /// The next value that would have been better, or without `found` the one that came closest.
    std::optional<double> neighbour{};
    /// What approximate oracles alone would have answered.
    std::optional<double> approximation{};
    /// The least sure basis of the trials of `found` and `neighbour`.
    basis method = basis::exact;
    /// `fail` if no value can meet the goals; `inconclusive` if a trial that matters is undecided.
    tb::verdict outcome = tb::verdict::inconclusive;
    bool interrupted = false;     ///< By `run_options::interrupt`.
    std::vector<trial> trials{};  ///< By value.
    std::string summary{};        ///< The answer as a sentence.

    /// Points into `trials`; null if that value was not tried.
    [[nodiscard]] const trial* trial_of(std::optional<double> value) const;
};

/// The work that `size` may spend, and how to follow or stop it.
struct size_options {
    rare_options each{};                           ///< For each simulation.
    std::function<void(double value)> on_trial{};  ///< Called as each trial begins.
};

/// The keys that `size` can find.
const std::vector<std::string>& sizable_keys();

/// The smallest value of `key`, or the largest `load`, that meets all goals. Any value that `base`
/// has for the key is replaced. Each metric is taken to move one way as the key grows. The engine
/// is `fast` unless `base` names one.
///
/// Refuses a key that is not among `sizable_keys` or does not apply to `base`, no goals, and a goal
/// on a metric that the scenario does not have.
sizing size(const tb::settings& base, const std::string& key, const std::vector<goal>& goals,
            const size_options& options = {});

/// As `size --format json` and `--format csv` print it. Each trial has a finding for each goal.
std::string to_json(const sizing& answer);
std::string to_csv(const sizing& answer);

}  // namespace crosspoint::explore
