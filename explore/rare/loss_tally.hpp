#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "explore/rare/importance.hpp"
#include "tb/load_balanced/route_map.hpp"
#include "tb/measure/plan.hpp"

namespace crosspoint::explore {

/// The observer of the run that counts. Losses come from all trials, by weight; what they are
/// divided by comes from the main trial alone.
class loss_tally {
public:
    /// The packets under way that have lost a cell: their input, and the central stage.
    using memory = std::vector<std::pair<unsigned, unsigned>>;

    loss_tally(const tb::scenario& subject, const trajectory& path, std::span<const guide> guides,
               pace step);

    /// `loss`; for a load-balanced switch also `packet_loss`, and both for each position.
    [[nodiscard]] const tb::measurement_plan& plan() const { return plan_; }
    /// Cells at or past the learnt lengths, over those offered. Every lost cell is among them.
    [[nodiscard]] static tb::metric_plan loss_bound();

    void on_slot(memory& broken, const tb::slot_events& events, double weight, bool is_main);
    void on_look(memory& broken, const trajectory& path, std::size_t guide,
                 std::span<const busy_queue> busy, double weight, bool is_main);

    /// What was added up since the last call.
    tb::batch collect();

private:
    enum sum : std::size_t { excess = tb::common_sum_count, first_row };
    // Of the switch, and then of each position.
    enum row_sum : std::size_t { cells, lost_cells, packets, lost_packets, sums_per_row };

    static std::vector<tb::metric_plan> metrics_of(std::size_t row, bool with_packets);
    double& sum_of(std::size_t row, row_sum which) {
        return sums_[first_row + row * sums_per_row + which];
    }
    void note_offered(const tb::slot_events& events);
    void note_drop(memory& broken, rtl::cell dropped, double amount);

    std::span<const guide> guides_;
    double slots_a_look_;
    double most_crossing_;
    std::optional<tb::route_map> routes_;
    tb::measurement_plan plan_;
    std::vector<double> sums_;
};

}  // namespace crosspoint::explore
