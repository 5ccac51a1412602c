#include <fmt/core.h>

#include <utility>

#include "rtl_models/links/cell_table.hpp"
#include "tb/slotted/scoreboard.hpp"

namespace crosspoint::tb {
namespace {

class flow_scoreboard final : public scoreboard {
public:
    flow_scoreboard(const scoreboard_rules& given, unsigned classes)
        : scoreboard(given, given.queues), classes_(classes), latest_(given.queues, no_cell) {}

    [[nodiscard]] std::size_t queue_of(rtl::cell seen) const override {
        const std::size_t pair = std::size_t{seen.input()} * rules().size.outputs + seen.output();
        return classes_ == 1 ? pair : pair * classes_ + traffic::class_of(seen);
    }

    void check(const port_events& events) override {
        for (const rtl::cell entered : events.entered)
            inside_.put(entered, std::exchange(latest_[queue_of(entered)], entered));
        bool are_known = true;
        for (const rtl::cell dropped : events.drops)
            are_known = take(events.slot, dropped, "was dropped").has_value() && are_known;
        for (const rtl::cell departed : events.departures) {
            const std::optional<rtl::cell> before = take(events.slot, departed, "left");
            are_known = before && are_known;
            if (before && rules().keeps_order && *before != departed &&
                inside_.find(*before) != nullptr) {
                violate(queue_order, events.slot, departed,
                        fmt::format("the cell of slot {} left before that of slot {}",
                                    traffic::slot_of(departed), traffic::slot_of(*before)));
            }
        }
        // A cell that is not known may have any ports, and so no account.
        if (are_known) check_with(events, [this](rtl::cell seen) { return queue_of(seen); });
    }

private:
    static constexpr rtl::cell no_cell{0, traffic::max_ports, 0};

    // Returns the cell that entered before it in its flow.
    std::optional<rtl::cell> take(std::uint64_t slot, rtl::cell gone, const char* deed) {
        const std::optional<rtl::cell> before = inside_.take(gone);
        if (before) return before;
        violate(conservation, slot, gone,
                fmt::format("a cell of slot {} {}, but no such cell was in the switch",
                            traffic::slot_of(gone), deed));
        return std::nullopt;
    }

    unsigned classes_;
    std::vector<rtl::cell> latest_;  // By flow.
    rtl::cell_table<rtl::cell> inside_;
};

}  // namespace

std::unique_ptr<scoreboard> make_flow_scoreboard(scoreboard_rules rules, unsigned classes) {
    rules.queues = std::size_t{rules.size.inputs} * rules.size.outputs * classes;
    rules.has_classes = classes > 1;
    return std::make_unique<flow_scoreboard>(rules, classes);
}

}  // namespace crosspoint::tb
