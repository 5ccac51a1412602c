#include "tb/slotted/input_queue_check.hpp"

#include <utility>
#include <vector>

#include "tb/slotted/port_check.hpp"

namespace crosspoint::tb {
namespace {

class input_queue_check final : public port_check {
public:
    explicit input_queue_check(hidden_input_queues checked)
        : port_check(checked.refuses ? "credits" : "input-buffer"),
          checked_(std::move(checked)),
          claimed_(std::size_t{checked_.size.inputs} * checked_.queues),
          recent_(checked_.round_trip) {
        for (unsigned output = 0; output < checked_.size.outputs; ++output)
            column_of_.push_back(output / (checked_.size.outputs / checked_.queues));
    }

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        const std::int64_t buffer = checked_.buffer;
        const auto claimed_by = [claimed = claimed_.data(), column_of = column_of_.data(),
                                 queues = checked_.queues](rtl::cell seen) -> std::int32_t& {
            return claimed[seen.input() * queues + column_of[seen.output()]];
        };
        rtl::cell_list& oldest = recent_[events.slot % recent_.size()];
        for (const rtl::cell gone : oldest) --claimed_by(gone);
        oldest = checked_.left();

        // A cell that is dropped counts as entered too.
        const rtl::cell_list& dropped = checked_.dropped ? checked_.dropped() : ports.drops;
        for (const rtl::cell each : dropped) --claimed_by(each);
        for (const rtl::cell each : ports.entered) {
            if (++claimed_by(each) <= buffer) [[likely]]
                continue;
            violate(events.slot, each,
                    checked_.refuses ? "a cell entered without a credit"
                                     : "a cell joined an input queue that was full");
        }
        for (const rtl::cell each : dropped) {
            if (claimed_by(each) < buffer)
                violate(events.slot, each, "a cell was dropped, although its input queue had room");
        }
        for (const rtl::cell each : ports.refused) {
            if (claimed_by(each) < buffer)
                violate(events.slot, each, "a cell was refused, although a credit was due");
        }
    }

private:
    hidden_input_queues checked_;
    std::vector<unsigned> column_of_;
    std::vector<std::int32_t> claimed_;  // By queue: its cells, and its credits on their way.
    std::vector<rtl::cell_list>
        recent_;  // The cells that left in the latest round trip, as a ring.
};

}  // namespace

std::unique_ptr<slot_observer> make_input_queue_check(hidden_input_queues checked) {
    return std::make_unique<input_queue_check>(std::move(checked));
}

}  // namespace crosspoint::tb
