#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/links/cell_table.hpp"
#include "tb/measure/packet_log.hpp"
#include "tb/packets/packet_sums.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Follows each packet by its cells, in whatever order they depart or are dropped. A packet ends
/// with the last of them. Each copy of a multicast packet counts as a packet.
class packet_tracker final : public slot_observer {
public:
    /// `replay` is null unless the traffic is a trace. It keeps `packet_sums` if it `measures`, and
    /// writes `log` if there is one.
    packet_tracker(rtl::switch_size size, replay_link replay, bool measures,
                   std::unique_ptr<packet_log> log);

    void declare(measurement_plan& plan) override;
    void observe(const slot_events& events) override;
    void collect(batch& into) override;
    void finish(result& measured) override;

private:
    using packet_id = std::uint32_t;
    static constexpr packet_id none = ~packet_id{0};

    struct open_packet {
        std::uint64_t offered = 0;
        std::uint32_t awaited = 0;  // Its cells in the switch, and 1 more until the last has come.
        bool is_broken = false;
    };
    struct recent_cell {
        traffic::cell header{};
        packet_id packet = none;
    };

    void arrive(std::uint64_t slot, traffic::cell arrived);
    packet_id begin_packet(std::uint64_t slot, traffic::cell first);
    void depart(std::uint64_t slot, traffic::cell gone, bool was_dropped);
    [[nodiscard]] recent_cell& place_of(traffic::cell header);

    rtl::switch_size size_;
    replay_link replay_;
    std::optional<packet_sums> sums_;
    std::unique_ptr<packet_log> log_;
    std::vector<open_packet> packets_;
    std::vector<packet_log::row> rows_;  // Beside `packets_`, with a log.
    std::vector<packet_id> unused_;
    std::vector<packet_id> arriving_;  // By input and output.
    // The packet of each cell in the switch. Most leave before their place in the ring, which goes
    // by arrival slot and input, is needed again; the others move to the table.
    std::vector<recent_cell> ring_;
    rtl::cell_table<packet_id> lingering_;
    std::uint64_t begun_ = 0;
};

}  // namespace crosspoint::tb
