#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <functional>
#include <memory>
#include <vector>

#include "rtl_models/load_balanced/pair_queues.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// The far side of the reassembly units. The engine that builds the switch connects it.
struct packet_probe {
    std::function<const rtl::reassembly_events&()> events;
    std::function<std::uint64_t()> held;
};

/// Goodput, resequencing delay, reorder depth and packet delay. From the arrivals and drops alone
/// it knows which packets are whole, and checks:
///   whole-packets        those are delivered, complete and in order, and nothing else is;
///   packet-conservation  every cell that was read is delivered, discarded or still held.
class packet_monitor final : public slot_observer {
public:
    packet_monitor(unsigned ports, std::shared_ptr<const packet_probe> probe);

    void declare(measurement_plan& plan) override;
    void observe(const slot_events& events) override;
    void collect(batch& into) override;
    [[nodiscard]] std::uint64_t cells_held() const override { return reordering_; }
    void finish(result& measured) override;

private:
    enum sum : std::size_t {
        good_cells,
        good_packets,
        packet_wait,
        ordered,
        out_of_order,
        sum_count
    };

    void check_deliveries(std::uint64_t slot, const rtl::reassembly_events& finished);
    void check_discard(std::uint64_t slot, const rtl::cell_run& part);
    void measure(const slot_events& events, const rtl::reassembly_events& finished);
    void expect_packets(const slot_events& events);

    unsigned ports_;
    std::shared_ptr<const packet_probe> probe_;
    std::vector<rtl::cell> firsts_;  // By input: of the packet being sent, unless that is broken.
    rtl::cell_list whole_;
    rtl::pair_queues awaited_;  // By flow: the first and the last cell of each whole packet.
    // Cells that were read in the slot before, and so are taken by the units in this one.
    std::uint64_t registered_ = 0;
    std::vector<std::int32_t> depths_;  // By output, with those cells.
    std::uint64_t reordering_ = 0;
    std::uint64_t held_ = 0;
    std::int32_t deepest_ = 0;
    std::uint64_t digest_ = 0;
    std::vector<std::uint64_t> sums_;
    std::size_t first_sum_ = 0;
    invariant whole_packets_{"whole-packets"};
};

}  // namespace crosspoint::tb
