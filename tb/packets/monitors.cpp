#include "tb/packets/monitors.hpp"

#include <utility>

#include "tb/measure/occupancy.hpp"
#include "tb/packets/ordered_packets.hpp"
#include "tb/packets/packet_tracker.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {
namespace {

// Of the switch alone, without the cells that wait at their sources.
class occupancy_monitor final : public slot_observer {
public:
    explicit occupancy_monitor(rtl::switch_size size) : held_(size.inputs, size.outputs, 1) {}

    void declare(measurement_plan& /*plan*/) override {}
    void collect(batch& /*into*/) override {}
    void discard_past() override { held_.restart(); }
    void finish(result& measured) override { held_.report(measured); }

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        for (const traffic::cell each : ports.entered) held_.enter(each.input(), each.output());
        for (const traffic::cell each : ports.drops) held_.leave(each.input(), each.output());
        for (const traffic::cell each : ports.departures) held_.leave(each.input(), each.output());
        if (events.counts) held_.advance_to(++slots_);
    }

private:
    port_occupancy held_;
    std::uint64_t slots_ = 0;
};

// The source is seen before the fabric wraps it.
replay_link link_to_replay(slotted_design& design) {
    auto link = std::make_shared<const traffic::replayed_cells*>();
    design.shape_traffic = [link, shape = std::move(design.shape_traffic)](source_pointer source) {
        *link = &dynamic_cast<const traffic::replayed_cells&>(*source);
        return shape ? shape(std::move(source)) : std::move(source);
    };
    return link;
}

}  // namespace

void add_packet_monitors(slotted_design& design, const scenario& subject,
                         const run_options& options) {
    const bool is_trace = subject.has("trace");
    if (is_trace && !subject.is("class-from", "none") && design.classes == 1) {
        subject.refuse("class-from", "needs a fabric that has classes");
    }
    const replay_link replay = is_trace ? link_to_replay(design) : nullptr;
    const bool has_packets = is_trace || subject.is("traffic", "packets");
    const bool reorders = design.reorders_flows || !design.board->rules().keeps_order;
    if (has_packets && !reorders) {
        const bool is_lossless = design.has_unlimited_buffers && !subject.has("buffer") &&
                                 !subject.has("output-buffer") && !subject.has("queue-limit");
        design.observers.push_back(
            is_lossless && !is_trace
                ? make_lossless_packet_monitor()
                : make_ordered_packet_monitor(design.size, design.classes, replay));
    }
    if ((has_packets && reorders) || !options.log_file.empty()) {
        design.observers.push_back(std::make_unique<packet_tracker>(
            design.size, replay, has_packets && reorders,
            options.log_file.empty() ? nullptr
                                     : std::make_unique<packet_log>(options.log_file, subject)));
    }
    if (is_trace || options.occupancy) {
        design.observers.push_back(std::make_unique<occupancy_monitor>(design.size));
    }
}

}  // namespace crosspoint::tb
