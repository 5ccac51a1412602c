#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// What `run` and `solve` return: plain values, of which the JSON result is a print.
/// docs/results.md gives each metric's meaning and unit, and docs/verdicts.md the rules of a
/// verdict.
namespace crosspoint::tb {

enum class verdict { unchecked, inconclusive, pass, fail };
enum class oracle_kind { exact, upper_bound, lower_bound, approximate };

/// As in the JSON result.
std::string_view to_string(verdict value);
std::string_view to_string(oracle_kind value);

/// An open end is infinite.
struct interval {
    double low = 0;
    double high = 0;
};

/// What theory says.
struct oracle {
    double value = 0;
    oracle_kind kind = oracle_kind::exact;
    std::string model{};
    /// Where the truth lies. Empty for an approximation outside its calibrated region.
    std::optional<interval> accept{};
    std::optional<double> residual{};
};

/// What the simulation says.
struct estimate {
    double value = 0;
    double standard_error = 0;
    interval confidence{};  ///< 95%.
    double degrees_of_freedom = 1;
    /// False if the run was too short for its correlations, so that the interval is too narrow.
    bool reliable = false;
    /// The run spans too few of the traffic's slowest bursts for the value to say anything.
    bool undersampled = false;
    /// Too few batches saw an event for the error to be measured well.
    bool sparse = false;
    /// How far one event, or one cluster of rare events, moves the value.
    double grain = 0;
    /// How far the truth may lie on top of the sampling error, for a value that moves in steps.
    double step = 0;
    /// What the value cannot exceed.
    double ceiling = std::numeric_limits<double>::infinity();
};

struct metric {
    std::string name;
    std::optional<estimate> simulated{};  ///< Empty from `solve`, or with nothing to average.
    std::optional<oracle> expected{};
    std::optional<oracle> bound{};  ///< A proved bound beside an approximation. It can only fail.
    verdict outcome = verdict::unchecked;
    std::string reason{};  ///< Why the outcome is no pass.
};

/// Null if there is none of that name.
const metric* find_metric(const std::vector<metric>& metrics, std::string_view name);

/// Metrics for each part of the switch, such as `inputs`, `outputs` or `positions`.
struct breakdown {
    struct row {
        std::vector<std::pair<std::string, std::int64_t>> labels;  ///< Such as {"input", 3}.
        std::vector<metric> metrics;

        /// Such as "input 3".
        [[nodiscard]] std::string label() const;
    };
    std::string name;
    std::vector<row> rows{};
};

/// Bin k holds the probability of a value from k up to k + 1 times `bin_width`.
struct distribution {
    double bin_width = 1;
    std::vector<double> probabilities{};
};

/// Means over the measured time for each input (a row) and output (a column), without intervals.
/// Beyond 64 ports an entry pools `block` inputs by `block` outputs. A mean of nothing is NaN.
struct pair_table {
    unsigned block = 1;
    std::map<std::string, std::vector<std::vector<double>>> metrics{};
};

struct invariant {
    std::string name;
    std::string violation{};  ///< The first, with its slot and ports; empty if it held.
};

/// Over the whole run, warm-up included.
struct cell_counts {
    std::uint64_t offered = 0;
    std::uint64_t delivered = 0;
    std::uint64_t lost = 0;
    std::uint64_t queued = 0;
};

enum class stop_reason { precision, duration, cap, memory, end_of_traffic, invariant, interrupted };
std::string_view to_string(stop_reason value);

/// The parts of a result that only a simulation has. Times are in the fabric's own unit.
struct run_record {
    std::uint64_t digest = 0;
    cell_counts counts{};
    std::uint64_t warmup = 0;
    std::uint64_t duration = 0;
    stop_reason stopped = stop_reason::precision;
    std::vector<invariant> invariants{};
};

struct result {
    scenario subject;
    std::optional<run_record> run{};  ///< Empty from `solve`.
    std::optional<bool> stable{};     ///< Empty if `solve` cannot tell.
    verdict outcome = verdict::unchecked;
    std::vector<metric> metrics{};
    std::vector<breakdown> breakdowns{};
    std::map<std::string, double> figures{};  ///< Values without an interval, such as fairness.
    std::map<std::string, distribution> simulated_distributions{};
    std::map<std::string, distribution> expected_distributions{};
    std::vector<std::string> notes{};
    std::vector<std::string> warnings{};  ///< About the user's input.
    std::optional<pair_table> pairs{};    ///< With `run_options::pairs`.

    /// Throws std::out_of_range if there is no such metric.
    [[nodiscard]] const metric& at(std::string_view name) const;
};

/// The JSON result, as `--format json` prints it.
std::string to_json(const result& outcome);

}  // namespace crosspoint::tb
