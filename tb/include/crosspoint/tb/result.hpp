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

/// Whether a simulation agrees with its oracle; `unchecked` if there is none.
enum class verdict { unchecked, inconclusive, pass, fail };
/// A `reference` is the built-in that a design claims to behave like, run on the same arrivals.
enum class oracle_kind { exact, upper_bound, lower_bound, approximate, reference };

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

/// A design beside the built-in that it claims to behave like, both on the same arrivals.
struct comparison {
    std::string model{};  ///< The built-in.
    double value = 0;     ///< The built-in's, with any fixed pipeline delay added.
    /// The design's value less the built-in's. Its error comes from the paired batches.
    estimate difference{};
    /// The difference that the claim allows, either way.
    double allowance = 0;
    /// The two agreed in every batch, so the difference has no sampling error.
    bool identical = false;
};

/// One quantity of a result: its estimate, its oracle, and the verdict on the two.
struct metric {
    std::string name;
    std::optional<estimate> simulated{};  ///< Empty from `solve`, or with nothing to average.
    std::optional<oracle> expected{};
    std::optional<oracle> bound{};  ///< A proved bound beside an approximation. It can only fail.
    verdict outcome = verdict::unchecked;
    std::string reason{};  ///< Why the outcome is no pass.
    /// The plain average over the run, where control variates have sharpened `simulated`.
    std::optional<estimate> plain{};
    std::optional<comparison> paired{};  ///< For a design with `behaves-like`.
    /// The approximation whose place in `expected` a reference has taken. It can only fail.
    std::optional<oracle> theory{};

    /// Whether it passed an oracle that holds it from both sides. A bound is not one.
    [[nodiscard]] bool is_confirmed() const;
};

/// Null if there is none of that name.
const metric* find_metric(const std::vector<metric>& metrics, std::string_view name);

/// Metrics for each part of the switch, such as `inputs`, `outputs` or `classes`.
struct breakdown {
    /// The metrics of one port, class, stage or other part of the switch.
    struct row {
        std::vector<std::pair<std::string, std::int64_t>> labels;  ///< Such as {"input", 3}.
        std::vector<metric> metrics;
        std::map<std::string, double> figures{};  ///< Values without an interval, such as a peak.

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

/// Value k covers the time from k up to k + 1 times `step`, in the fabric's own unit.
struct time_series {
    double step = 1;
    std::vector<double> values{};
};

/// A port, or the flow from one input to one output, whose backlog grows without limit.
struct overloaded_part {
    std::optional<unsigned> input{};   ///< Empty for a whole output.
    std::optional<unsigned> output{};  ///< Empty for a whole input.
    double offered = 0;                ///< In a unit of time.
    double carried = 0;

    /// Such as "output 3" or "input 1 output 3".
    [[nodiscard]] std::string label() const;
};

/// What a slot and a cell are worth on a line of a given rate.
struct physical_units {
    double slot_seconds = 0;  ///< One slot, or one unit of an unslotted fabric's time.
    double cell_bytes = 0;    ///< One cell, or what a line carries in that unit of time.
    double line_rate = 0;     ///< In bits a second.
};

/// How one of the user's files was read: which column is what, the units, and what was guessed.
struct file_reading {
    std::string key{};  ///< The scenario key that names the file.
    std::string file{};
    std::vector<std::string> statements{};
};

/// A rule that must hold in every slot, and whether it did.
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

/// Why a run ended.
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
    /// The independent runs that the estimates are taken over. It is N under `--jobs N`, and the
    /// digest, the counts and the duration are then sums over the jobs. Where the outcome depends
    /// on the start, it counts the runs made for that, and the rest of this record is of the first.
    unsigned replications = 1;
};

/// All that `run` or `solve` found out about a scenario.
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
    std::vector<std::string> warnings{};        ///< About the user's input.
    std::optional<pair_table> pairs{};          ///< With `run_options::pairs`.
    std::vector<overloaded_part> overloaded{};  ///< As far as a run could name them.
    std::optional<physical_units> units{};      ///< With a `line-rate`.
    std::vector<file_reading> readings{};
    std::map<std::string, time_series> timelines{};  ///< Such as the occupancy under a trace.

    /// Throws std::out_of_range if there is no such metric.
    [[nodiscard]] const metric& at(std::string_view name) const;
    /// The names of the switch's metrics that are confirmed.
    [[nodiscard]] std::vector<std::string> confirmed() const;
    /// The rows of the breakdown `classes`, one for each class; none without `class-shares`.
    [[nodiscard]] const std::vector<breakdown::row>& classes() const;
};

/// The JSON result, as `--format json` prints it.
std::string to_json(const result& outcome);

}  // namespace crosspoint::tb
