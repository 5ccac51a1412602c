#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "tb/load_balanced/breakdowns.hpp"
#include "tb/load_balanced/interconnect.hpp"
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
    enum sum : std::size_t { offered, lost, delivered, delay, packets, broken, sums_per_row };
    using tally = std::array<std::uint64_t, sums_per_row>;

    /// The rows that one cell counts in. Tables that are not kept share a spare row.
    struct rows_of_cell {
        unsigned stage;
        tally& position;
        tally& parity;
        tally& pair;
        tally& path;

        void add(sum which, std::uint64_t amount) const {
            for (tally* row : {&position, &parity, &pair, &path}) (*row)[which] += amount;
        }
    };

    rows_of_cell rows_of(rtl::cell seen);
    void note_arrival(rtl::cell arrived, bool counts);
    void note_drop(rtl::cell dropped);
    [[nodiscard]] std::vector<metric_plan> metrics(std::size_t row, std::size_t packet_row) const;

    route_map routes_;
    unsigned ports_;
    // Rows: the whole switch, two parities, the positions, the pairs, the paths and a spare.
    static constexpr std::size_t first_parity = 1;
    static constexpr std::size_t first_position = 3;
    std::size_t first_pair_;
    std::size_t first_path_;
    std::size_t spare_;
    std::vector<tally> rows_;
    std::size_t first_sum_ = 0;

    // Packets are numbered from 1 for each input, so that 0 is none.
    std::vector<std::uint64_t> packet_;           // By input: the one being sent.
    std::vector<std::uint64_t> broken_;           // By input: the latest that lost a cell.
    std::vector<std::uint64_t> broken_at_stage_;  // The same by input, then stage.
};

}  // namespace crosspoint::tb
