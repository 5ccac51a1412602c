#include "tb/slotted/bench.hpp"

#include <algorithm>

#include "tb/measure/fairness.hpp"
#include "tb/slotted/pair_monitor.hpp"
#include "tb/slotted/queue_lengths.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

class fast_engine final : public slotted_bench {
public:
    fast_engine(slotted_design design, source_pointer source)
        : slotted_bench(design, std::move(source)), fabric_(make_fabric(design.hardware)) {}

private:
    void run_slots() override {
        while (wants_slot()) observe(fabric_->run_slot(offers(), ready()));
    }
    [[nodiscard]] std::optional<rtl::inventory> held() const override { return fabric_->held(); }

    std::unique_ptr<rtl::slotted_fabric> fabric_;
};

const rtl::cell_list& without_classes(const rtl::cell_list& cells, rtl::cell_list& stripped) {
    stripped = cells;
    for (rtl::cell& each : stripped) each = traffic::with_class(each, 0);
    return stripped;
}

bool has_unknown_port(const rtl::cell_list& cells, rtl::switch_size size) {
    return std::any_of(cells.begin(), cells.end(), [size](rtl::cell each) {
        return each.input() >= size.inputs || each.output() >= size.outputs;
    });
}

}  // namespace

slotted_bench::slotted_bench(slotted_design& design, source_pointer source)
    : source_(std::move(source)),
      stall_sinks_(std::move(design.stall_sinks)),
      board_(std::move(design.board)),
      monitor_({design.peak_throughput, source_->keeps_queues_full()}, *board_),
      observers_(std::move(design.observers)),
      has_classes_(design.classes > 1) {
    if (design.refuses) queues_.emplace(design.size.inputs, design.classes);
    plan_.traffic_memory = source_->memory_slots();
    plan_.input_memory = source_->input_memory_slots();
    plan_.is_recording = source_->is_recording();
    plan_.recorded_time = source_->recorded_slots();
    plan_.can_overload =
        (design.has_unlimited_buffers || design.refuses) && !source_->keeps_queues_full();
    monitor_.declare(plan_);
    if (queues_ && !source_->keeps_queues_full()) queues_->declare(plan_);
    if (!source_->keeps_queues_full()) observers_.push_back(make_queue_length_monitor(*board_));
    for (const auto& observer : observers_) observer->declare(plan_);
    begin_slot({});
}

std::uint64_t slotted_bench::advance(std::uint64_t time) {
    slots_wanted_ = time;
    if (wants_slot()) run_slots();
    return time - slots_wanted_;
}

inline void slotted_bench::begin_slot(const rtl::cell_list& departed) {
    arrivals_.clear();
    source_->emit(slot_, departed, arrivals_);
    if (queues_) offers_ = &queues_->offer(slot_, arrivals_);
    if (!stall_sinks_) return;
    ready_.clear();
    stall_sinks_(ready_);
}

inline void slotted_bench::report(const port_events& ports, const classed_events& classed,
                                  bool counts) {
    board_->check(ports);
    digest_.add(slot_, classed.departures, classed.drops);
    // A faulty switch may name any port, and the monitors have no place for such a cell.
    if (board_->broken()) [[unlikely]] {
        const rtl::switch_size size = board_->rules().size;
        if (has_unknown_port(ports.departures, size) || has_unknown_port(ports.drops, size)) return;
    }
    const auto plain = [&](const rtl::cell_list& cells,
                           std::size_t which) -> const rtl::cell_list& {
        return has_classes_ ? without_classes(cells, classless_[which]) : cells;
    };
    const slot_events events{.slot = slot_,
                             .arrivals = plain(classed.arrivals, 0),
                             .departures = plain(classed.departures, 1),
                             .drops = plain(classed.drops, 2),
                             .counts = counts,
                             .ports = &ports,
                             .classed = &classed,
                             .waiting = waiting()};
    monitor_.observe(events);
    for (const auto& observer : observers_) observer->observe(events);
}

void slotted_bench::observe(const rtl::slot_outcome& outcome) {
    const bool counts = source_->counts(slot_);
    if (queues_) queues_->settle(outcome, counts);
    const rtl::cell_list& entered = queues_ ? queues_->entered() : arrivals_;
    report({slot_, entered, outcome.refused, outcome.departures, outcome.drops, ready_},
           {arrivals_, queues_ ? queues_->departures() : outcome.departures,
            queues_ ? queues_->drops() : outcome.drops},
           counts);
    slots_wanted_ -= counts ? 1 : 0;
    ++slot_;
    // The queues that a saturated source keeps full are its own, where it has them.
    begin_slot(queues_ ? entered : outcome.departures);
    drained_ =
        plan_.is_recording && offers_->empty() && source_->exhausted() && board_->backlog() == 0;
}

bool slotted_bench::broke_invariant() const {
    return board_->broken() || std::any_of(observers_.begin(), observers_.end(),
                                           [](const auto& observer) { return observer->broken(); });
}

std::uint64_t slotted_bench::backlog() const {
    std::uint64_t cells = board_->backlog() + waiting();
    for (const auto& observer : observers_) cells += observer->cells_held();
    return cells;
}

void slotted_bench::collect(batch& into) {
    monitor_.collect(into);
    if (queues_) queues_->collect(into);
    for (const auto& observer : observers_) observer->collect(into);
}

void slotted_bench::discard_past() {
    board_->restart_peak();
    monitor_.discard_past();
    for (const auto& observer : observers_) observer->discard_past();
}

void slotted_bench::finish(result& measured) {
    board_->audit(slot_, held(), *measured.run);
    measured.run->digest = digest_.value();
    measured.run->counts.offered += waiting();
    measured.run->counts.queued += waiting();
    if (!plan_.is_recording) {
        const demand& offered = demand_of(measured.subject);
        add_fairness(measured, offered.input_loads, offered.output_loads);
    }
    for (std::string& warning : source_->warnings())
        measured.warnings.push_back(std::move(warning));
    monitor_.finish(measured);
    for (const auto& observer : observers_) observer->finish(measured);
}

std::unique_ptr<simulation> make_slotted_simulation(const scenario& subject, slotted_design design,
                                                    source_pointer source,
                                                    const run_options& options) {
    if (options.pairs) design.observers.push_back(std::make_unique<pair_monitor>(design.size));
    if (subject.is("engine", "fast"))
        return std::make_unique<fast_engine>(std::move(design), std::move(source));
    return make_systemc_engine(subject, std::move(design), std::move(source), options);
}

}  // namespace crosspoint::tb
