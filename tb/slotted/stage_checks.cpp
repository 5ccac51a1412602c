#include "tb/slotted/stage_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "tb/slotted/flow_checks.hpp"

namespace crosspoint::tb {
namespace {

// One element's scoreboard and checks, and the slot at its ports that they are to see next.
class element_bench {
public:
    explicit element_bench(slotted_design& design) {
        // The next stage stalls it, whatever `output-ready` is.
        if (design.refuses && !design.stall_sinks) check_sinks(design);
        board_ = std::move(design.board);
        for (std::unique_ptr<slot_observer>& observer : design.observers) {
            measurement_plan plan;
            observer->declare(plan);
            // One with sums measures the element, which the stage's own monitor does.
            (plan.sum_count == common_sum_count ? checks_ : idle_).push_back(std::move(observer));
        }
    }

    void observe(std::uint64_t slot) {
        const port_events ports{slot, entered, refused, departures, drops, ready};
        const classed_events classed{entered, departures, drops};
        board_->check(ports);
        for (const auto& check : checks_)
            check->observe({slot, entered, departures, drops, true, &ports, &classed});
        for (rtl::cell_list* each : {&entered, &refused, &departures, &drops}) each->clear();
        ready.clear();
    }

    // Some checks look inside the element after each batch.
    void end_batch() {
        batch none;
        for (const auto& check : checks_) check->collect(none);
    }

    [[nodiscard]] bool broken() const {
        return board_->broken() || std::any_of(checks_.begin(), checks_.end(),
                                               [](const auto& check) { return check->broken(); });
    }

    std::vector<invariant> invariants(std::uint64_t slots, result& scratch) {
        board_->audit(slots, std::nullopt, scratch.run.emplace());
        for (const auto& check : checks_) check->finish(scratch);
        return std::move(scratch.run->invariants);
    }

    rtl::cell_list entered;
    rtl::cell_list refused;
    rtl::cell_list departures;
    rtl::cell_list drops;
    rtl::readiness ready;

private:
    std::unique_ptr<scoreboard> board_;
    std::vector<std::unique_ptr<slot_observer>> checks_;
    std::vector<std::unique_ptr<slot_observer>> idle_;  // The scoreboard may use what they own.
};

class element_checks final : public slot_observer {
public:
    element_checks(const rtl::staged_parameters& hardware,
                   std::shared_ptr<const rtl::stage_probe> probe,
                   std::vector<std::vector<slotted_design>> elements)
        : probe_(std::move(probe)), logged_slots_(hardware.logged_slots) {
        for (std::size_t stage = 0; stage < elements.size(); ++stage) {
            checked_stage& added = stages_.emplace_back();
            added.layout = hardware.stages[stage];
            added.is_taken.resize(hardware.ports());
            for (slotted_design& design : elements[stage]) added.elements.emplace_back(design);
        }
    }

    void declare(measurement_plan& /*plan*/) override {}

    void observe(const slot_events& events) override {
        if (slots_ == logged_slots_) return;
        for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
            stall_outputs(stage, events.ports->ready);
            deal_cells(stages_[stage], (*probe_)[stage]->log);
            for (element_bench& element : stages_[stage].elements) element.observe(events.slot);
        }
        if (++slots_ == logged_slots_) end_batch();
    }

    void collect(batch& /*into*/) override {
        if (slots_ < logged_slots_) end_batch();
    }

    [[nodiscard]] bool broken() const override {
        return std::any_of(stages_.begin(), stages_.end(), [](const checked_stage& stage) {
            return std::any_of(stage.elements.begin(), stage.elements.end(),
                               [](const element_bench& element) { return element.broken(); });
        });
    }

    void finish(result& measured) override {
        result scratch{.subject = measured.subject};
        for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
            std::vector<element_bench>& elements = stages_[stage].elements;
            for (std::size_t number = 0; number < elements.size(); ++number) {
                for (const invariant& own : elements[number].invariants(slots_, scratch)) {
                    std::string& first = violation_of("element-" + own.name, *measured.run);
                    if (!first.empty() || own.violation.empty()) continue;
                    first = fmt::format("stage {}, element {}, {}", stage, number, own.violation);
                }
            }
        }
    }

private:
    struct checked_stage {
        rtl::stage_layout layout;
        std::vector<element_bench> elements;
        std::vector<bool> is_taken;  // By incoming line: whether its latest offer was refused.
    };

    // The stalls are worked out here, so that the wiring's own are checked too. The next stage has
    // not yet been dealt this slot.
    void stall_outputs(std::size_t stage, const rtl::readiness& sinks) {
        checked_stage& own = stages_[stage];
        const bool is_last = stage + 1 == stages_.size();
        for (unsigned line = 0; line < own.is_taken.size(); ++line) {
            const unsigned next = own.layout.leads_to[line];
            if (is_last ? !sinks.takes(next) : stages_[stage + 1].is_taken[next])
                own.elements[line / own.layout.width].ready.stall(line % own.layout.width);
        }
    }

    static void deal_cells(checked_stage& stage, const rtl::stage_log& log) {
        const unsigned width = stage.layout.width;
        const auto deal = [&](rtl::cell seen, rtl::cell_list element_bench::*list) {
            (stage.elements.at(seen.input() / width).*list)
                .push_back({seen.arrival_slot(), seen.input() % width, seen.output() % width});
        };
        std::fill(stage.is_taken.begin(), stage.is_taken.end(), false);
        for (const rtl::cell each : log.refused) {
            deal(each, &element_bench::refused);
            stage.is_taken[each.input()] = true;
        }
        for (const rtl::cell each : log.offers) {
            if (!stage.is_taken[each.input()]) deal(each, &element_bench::entered);
        }
        for (const rtl::cell each : log.departures) deal(each, &element_bench::departures);
        for (const rtl::cell each : log.drops) deal(each, &element_bench::drops);
    }

    void end_batch() {
        for (checked_stage& stage : stages_) {
            for (element_bench& element : stage.elements) element.end_batch();
        }
    }

    // Adds the invariant if the record does not have it yet.
    static std::string& violation_of(const std::string& name, run_record& record) {
        for (invariant& each : record.invariants) {
            if (each.name == name) return each.violation;
        }
        return record.invariants.emplace_back(invariant{name}).violation;
    }

    std::shared_ptr<const rtl::stage_probe> probe_;
    std::uint64_t logged_slots_;
    std::uint64_t slots_ = 0;
    std::vector<checked_stage> stages_;
};

}  // namespace

std::unique_ptr<slot_observer> make_element_checks(
    const rtl::staged_parameters& hardware, std::shared_ptr<const rtl::stage_probe> probe,
    std::vector<std::vector<slotted_design>> elements) {
    return std::make_unique<element_checks>(hardware, std::move(probe), std::move(elements));
}

}  // namespace crosspoint::tb
