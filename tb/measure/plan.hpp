#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tb/measure/histogram.hpp"

/// Monitors add up sums, batch by batch. Every metric is a ratio of two of them.
namespace crosspoint::tb {

/// What was added up over one stretch of time.
struct batch {
    std::vector<double> sums;
    histogram delays;
};

/// The sums that every simulation keeps. Time is in slots, or the fabric's own unit.
enum common_sum : std::size_t {
    time_sum,
    offered_sum,  ///< Cells or packets, lost ones too.
    backlog_sum,  ///< The integral over time of the number in the switch.
    common_sum_count,
};

enum class steering {
    none,
    always,         ///< The run goes on until this metric is precise.
    within_reach,   ///< Only as far as it can get before the cap: for rare events.
    for_a_verdict,  ///< Until a row of a breakdown can pass, if it can before the cap.
};

struct metric_plan {
    std::string name;
    std::size_t numerator = 0;
    std::size_t denominator = time_sum;
    double scale = 1;
    /// Makes it a variance: the square of this sum's ratio, at the same scale, is subtracted.
    std::optional<std::size_t> mean_numerator{};
    /// For what leaves a queue: the sum of what entered it, which often shows the error better.
    std::optional<std::size_t> inflow{};
    double ceiling = std::numeric_limits<double>::infinity();
    steering steers = steering::none;
    /// A rate still means something while queues grow without limit. Nothing else does.
    bool is_rate = false;
};

struct breakdown_plan {
    struct row {
        std::vector<std::pair<std::string, std::int64_t>> labels;
        std::vector<metric_plan> metrics;
    };
    std::string name;
    std::vector<row> rows{};
};

/// What a scheduler owes a queue that holds cells.
struct service_duty {
    double longest_wait = 0;
    /// If not, a queue may wait for as long as it has rivals.
    bool is_promised = false;
    /// If not, each input has one.
    bool has_queue_for_each_flow = true;
    /// Whether to watch for it from the start, and not only once the backlog rises.
    bool is_in_doubt = false;
};

/// The mean delay of an ideal output-queued switch on the same arrivals, among the figures.
inline constexpr const char* shadow_delay_figure = "output_queued_delay";

class flow_history;

struct measurement_plan {
    std::size_t sum_count = common_sum_count;
    std::vector<metric_plan> metrics;
    std::vector<breakdown_plan> breakdowns;
    /// The delay of one histogram step; empty if there are no delays.
    std::optional<double> delay_step;
    /// How many queues the backlog is spread over.
    std::size_t queues = 1;
    /// The time over which the traffic remembers its past.
    double traffic_memory = 1;
    /// The same for one input alone, where that is longer.
    double input_memory = 1;
    /// The traffic ends, and is played once.
    bool is_recording = false;
    /// About how long it lasts then, for the progress bar.
    double recorded_time = 0;
    /// Whether a queue can grow without limit.
    bool can_overload = false;
    /// Sums whose true mean is zero, and whose noise is taken out of `delay` and `queue_mean`.
    std::vector<std::size_t> controls;
    /// Null if nothing feeds it. The run decides when to watch it, and tells it the time.
    std::shared_ptr<flow_history> flows;
    std::optional<service_duty> duty;

    /// Returns the index of the first of `count` new sums.
    std::size_t add_sums(std::size_t count) { return std::exchange(sum_count, sum_count + count); }
};

}  // namespace crosspoint::tb
