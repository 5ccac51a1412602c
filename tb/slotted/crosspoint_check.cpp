#include "tb/slotted/crosspoint_check.hpp"

#include <fmt/core.h>

#include <utility>
#include <vector>

#include "tb/slotted/violation_text.hpp"

namespace crosspoint::tb {
namespace {

class crosspoint_check final : public slot_observer {
public:
    crosspoint_check(std::shared_ptr<const rtl::crosspoint_probe> probe, rtl::switch_size size,
                     unsigned places, unsigned round_trip)
        : probe_(std::move(probe)),
          outputs_(size.outputs),
          places_(places),
          recent_(round_trip),
          away_(std::size_t{size.inputs} * size.outputs) {}

    void declare(measurement_plan& /*plan*/) override {}

    void observe(const slot_events& events) override {
        slot_ = events.slot;
        rtl::cell_list& oldest = recent_[slot_ % recent_.size()];
        const auto away_of = [away = away_.data(),
                              outputs = outputs_](rtl::cell seen) -> std::uint32_t& {
            return away[seen.input() * outputs + seen.output()];
        };
        for (const rtl::cell each : oldest) --away_of(each);
        oldest = events.departures;
        const std::uint32_t places = places_;
        for (const rtl::cell each : events.departures) {
            if (++away_of(each) > places) [[unlikely]]
                violate(each, "a cell was sent without a credit");
        }
    }

    void collect(batch& /*into*/) override {
        for (unsigned flow = 0; flow < away_.size() && !broken(); ++flow) {
            const std::int64_t credits = probe_->inputs->credits(flow);
            const std::uint32_t cells = probe_->buffers->length(flow);
            if (credits >= 0 && credits + cells + away_[flow] == places_) continue;
            violate({0, flow / outputs_, flow % outputs_},
                    fmt::format("{} cells, {} credits and {} on their way are not {}", cells,
                                credits, away_[flow], places_));
        }
    }

    [[nodiscard]] bool broken() const override { return !checked_.violation.empty(); }
    void finish(result& measured) override { measured.run->invariants.push_back(checked_); }

private:
    void violate(rtl::cell concerned, std::string_view problem) {
        if (!broken()) checked_.violation = violation_text(slot_, concerned, problem);
    }

    std::shared_ptr<const rtl::crosspoint_probe> probe_;
    unsigned outputs_;
    std::uint32_t places_;
    std::uint64_t slot_ = 0;
    std::vector<rtl::cell_list> recent_;  // The departures of the latest round trip, as a ring.
    std::vector<std::uint32_t> away_;     // Their number, by flow.
    invariant checked_{"crosspoint-credits"};
};

}  // namespace

std::unique_ptr<slot_observer> make_crosspoint_check(
    std::shared_ptr<const rtl::crosspoint_probe> probe, rtl::switch_size size, unsigned places,
    unsigned round_trip) {
    return std::make_unique<crosspoint_check>(std::move(probe), size, places, round_trip);
}

}  // namespace crosspoint::tb
