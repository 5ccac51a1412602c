#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "tb/measure/packet_log.hpp"
#include "tb/packets/cell_tags.hpp"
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
    using packet_id = cell_tag;
    static constexpr packet_id no_packet_id = no_tag;
    static constexpr std::uint32_t broken = 1U << 31;

    struct open_packet {
        std::uint32_t offered = 0;  // Modulo 2^32.
        // Its cells in the switch, 1 more until the last has come, and `broken` if it lost one.
        std::uint32_t awaited = 0;
    };

    void make_room(std::size_t packets);
    template <bool Detailed>
    void arrive(std::uint64_t slot, const traffic::cell_list& cells);
    void note_details(std::uint64_t slot, traffic::cell arrived, packet_id id, bool begins);
    void leave(const traffic::cell_list& cells, std::uint32_t mark);
    void end_packets(std::uint64_t slot, std::size_t first_freed);

    rtl::switch_size size_;
    replay_link replay_;
    std::optional<packet_sums> sums_;
    std::unique_ptr<packet_log> log_;
    std::vector<open_packet> packets_ = std::vector<open_packet>(1);  // From `no_packet_id`.
    std::vector<packet_log::row> rows_;  // Beside `packets_`, with a log.
    std::vector<packet_id> unused_;      // A stack with room for all, and one more.
    std::size_t unused_count_ = 0;
    std::vector<packet_id> arriving_;  // By input and output.
    traffic::slot_list<packet_id> leaving_;
    cell_tags owners_;
    std::uint64_t begun_ = 0;
    rtl::instruction_set best_;
};

}  // namespace crosspoint::tb
