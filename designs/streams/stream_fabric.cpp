#include "designs/streams/stream_fabric.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <optional>
#include <utility>
#include <vector>

#include "designs/streams/tags.hpp"

namespace crosspoint::designs {
namespace {

class stream_fabric final : public rtl::slotted_fabric {
public:
    stream_fabric(switch_terms terms, std::unique_ptr<stream_device> device,
                  fault_listener on_fault)
        : terms_(std::move(terms)),
          device_(std::move(device)),
          on_fault_(std::move(on_fault)),
          tags_(terms_),
          ports_(terms_),
          lines_(terms_.inputs),
          flows_(std::size_t{terms_.outputs} * (tags_.name_inputs() ? terms_.inputs : 1)) {
        device_->power_up();
    }

    rtl::slot_outcome run_slot(const rtl::cell_list& offers, const rtl::readiness& ready) override {
        refused_.clear();
        departures_.clear();
        if (has_failed_) return {offers, departures_, no_drops_};
        for (const rtl::cell offered : offers) present(offered);
        for (unsigned output = 0; output < terms_.outputs; ++output) {
            ports_.sink_ready[output] = ready.takes(output) ? 1 : 0;
        }
        device_->cycle(ports_);

        ++quiet_slots_;
        for (unsigned input = 0; input < terms_.inputs; ++input) {
            if (ports_.accepts(input)) accept(input);
        }
        for (unsigned output = 0; output < terms_.outputs; ++output) {
            if (ports_.sinks[output].valid) quiet_slots_ = 0;
            if (ports_.delivers(output)) deliver(output);
        }
        for (line& each : lines_) {
            if (each.offer) refused_.push_back(*std::exchange(each.offer, std::nullopt));
        }
        if (inside_ == 0 && offers.empty()) quiet_slots_ = 0;
        if (quiet_slots_ > terms_.max_latency) {
            fail(switch_property::deadlock_free,
                 fmt::format("nothing has moved for {} slots", terms_.max_latency));
        }
        ++slot_;
        return {refused_, departures_, no_drops_};
    }

private:
    struct line {
        std::optional<rtl::cell> offer;  ///< This slot's, until it is taken.
        std::uint64_t serial = 0;
        bool has_left = false;  ///< The beat on its pins has come out, ahead of being accepted.
    };
    struct tagged_cell {
        rtl::cell header;
        source_pins sent;
    };

    std::list<tagged_cell>& flow_of(unsigned input, unsigned output) {
        return flows_[tags_.name_inputs() ? std::size_t{input} * terms_.outputs + output : output];
    }

    void present(rtl::cell offered) {
        line& its = lines_[offered.input()];
        source_pins& pins = ports_.sources[offered.input()];
        its.offer = offered;
        if (pins.valid) return;
        pins = {true, !terms_.has_in_last || (offered.marks() & rtl::cell::last) != 0,
                offered.output(),
                tags_.name_inputs() ? tags_.of(offered.input(), its.serial++) : 0};
    }

    void take(unsigned input) {
        const source_pins& pins = ports_.sources[input];
        flow_of(input, pins.output).push_back({lines_[input].offer.value(), pins});
        lines_[input].offer.reset();
        ++inside_;
    }

    void accept(unsigned input) {
        if (!std::exchange(lines_[input].has_left, false)) take(input);
        ports_.sources[input].valid = false;
        quiet_slots_ = 0;
    }

    /// The input whose beat these pins show, if the switch passes it on before it accepts it.
    void take_early(unsigned output, const sink_pins& pins) {
        for (unsigned input = 0; input < terms_.inputs; ++input) {
            const source_pins& source = ports_.sources[input];
            if (!source.valid || source.output != output || lines_[input].has_left) continue;
            if (tags_.name_inputs() && source.data != pins.data) continue;
            lines_[input].has_left = true;
            return take(input);
        }
    }

    void deliver(unsigned output) {
        const sink_pins& pins = ports_.sinks[output];
        const unsigned input = tags_.name_inputs() ? tags_.input_of(pins.data) : 0;
        std::list<tagged_cell>& flow = flow_of(std::min(input, terms_.inputs - 1), output);
        if (flow.empty()) take_early(output, pins);
        if (flow.empty() || flow.front().sent.data != pins.data || pins.damage != 0 ||
            (terms_.has_out_last && tags_.name_inputs() && flow.front().sent.last != pins.last)) {
            return fail(switch_property::data_intact,
                        fmt::format("output {} gives a beat, {:#x}, that is the next of no flow",
                                    output, pins.data));
        }
        departures_.push_back(flow.front().header);
        flow.pop_front();
        --inside_;
    }

    void fail(switch_property broken, const std::string& problem) {
        if (std::exchange(has_failed_, true)) return;
        on_fault_(broken,
                  fmt::format("slot {}: {}; `crosspoint check` may tell why", slot_, problem));
    }

    switch_terms terms_;
    std::unique_ptr<stream_device> device_;
    fault_listener on_fault_;
    beat_tags tags_;
    stream_ports ports_;
    std::vector<line> lines_;
    std::vector<std::list<tagged_cell>> flows_;
    rtl::cell_list refused_, departures_, no_drops_;
    std::uint64_t slot_ = 0;
    std::uint64_t inside_ = 0;
    std::uint64_t quiet_slots_ = 0;
    bool has_failed_ = false;
};

}  // namespace

std::unique_ptr<rtl::slotted_fabric> make_stream_fabric(const switch_terms& terms,
                                                        std::unique_ptr<stream_device> device,
                                                        fault_listener on_fault) {
    return std::make_unique<stream_fabric>(terms, std::move(device), std::move(on_fault));
}

}  // namespace crosspoint::designs
