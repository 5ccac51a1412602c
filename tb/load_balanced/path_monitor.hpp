#pragma once

#include <cstdint>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "tb/load_balanced/breakdowns.hpp"
#include "tb/load_balanced/route_map.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Loss, packet loss and delay by position, by the parity of input + output, by pair and by path,
/// and the packet loss of the whole switch.
///
/// A path's packet loss is the share of the pair's packets that lose a cell at its central stage,
/// counting also those that never go there. A position's is the mean over its paths.
class path_monitor final : public slot_observer {
public:
    path_monitor(route_map routes, finest_table finest);

    void declare(measurement_plan& plan) override;
    void observe(const slot_events& events) override;
    void collect(batch& into) override;
    void finish(result& measured) override;

private:
    enum sum : std::size_t { offered, packets, delivered, delay, lost, broken, sums_per_row };
    /// Each word holds two sums, so that one instruction adds to both, and the table stays small.
    struct flow_tally {
        std::uint64_t arrived = 0;   ///< `offered` below `packets`.
        std::uint64_t departed = 0;  ///< `delivered` below `delay`.
    };
    struct loss_tally {
        std::uint64_t cells = 0;
        std::uint64_t packets = 0;
    };
    /// Numbers the rows of the finest table by ports: the parities, the pairs or the paths.
    struct finest_index {
        unsigned per_input;
        unsigned per_stage;
        unsigned mask;

        unsigned operator()(rtl::cell seen, unsigned stage) const {
            return (seen.input() * per_input + stage * per_stage + seen.output()) & mask;
        }
    };

    /// `Plain` if there are no paths and each VOQ is read once a period, which saves half the work.
    template <bool Plain>
    void note_arrivals(const slot_events& events);
    void move_tallies(double* rows);
    void note_drop(rtl::cell dropped);
    template <bool Plain>
    void note_departures(const slot_events& events);
    [[nodiscard]] std::vector<metric_plan> metrics(std::size_t row, std::size_t packet_row) const;

    route_map routes_;
    unsigned ports_;
    finest_table finest_;
    finest_index index_;
    // Rows: the whole switch, two parities, the positions, the pairs and the paths.
    static constexpr std::size_t first_parity = 1;
    static constexpr std::size_t first_position = 3;
    std::size_t first_pair_;
    std::size_t first_path_;
    std::size_t rows_;
    std::size_t first_sum_ = 0;

    // A cell counts in two rows only. The coarser tables are added up once a batch.
    std::vector<flow_tally> by_position_;
    std::vector<flow_tally> by_ports_;
    std::uint64_t tallied_cells_ = 0;  // No row has more.
    std::uint64_t tallied_delay_ = 0;
    std::vector<double> spilled_;     // Rows of sums, for a batch too long for the tallies.
    std::vector<loss_tally> losses_;  // By row.

    rtl::instruction_set best_;

    // Packets are numbered from 1 for each input, so that 0 is none.
    std::vector<std::uint64_t> packet_;           // By input: the one being sent.
    std::vector<std::uint64_t> broken_;           // By input: the latest that lost a cell.
    std::vector<std::uint64_t> broken_at_stage_;  // The same by input, then stage.
};

}  // namespace crosspoint::tb
