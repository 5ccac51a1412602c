#include "tb/slotted/bench.hpp"

#include "tb/measure/fairness.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/pair_monitor.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

bool keeps_queues_full(const scenario& subject, const slotted_design& design) {
    return design.backlog && subject.is("traffic", "saturated");
}

class fast_engine final : public slotted_bench {
public:
    fast_engine(const scenario& subject, slotted_design design)
        : slotted_bench(subject, design), fabric_(design.fast()) {}

private:
    void run_slots() override {
        while (wants_slot()) {
            departures_.clear();
            drops_.clear();
            fabric_->step(arrivals(), departures_, drops_);
            observe(departures_, drops_);
        }
    }
    [[nodiscard]] rtl::inventory held() const override { return fabric_->held(); }

    std::unique_ptr<rtl::slotted_fabric> fabric_;
    rtl::cell_list departures_;
    rtl::cell_list drops_;
};

}  // namespace

slotted_bench::slotted_bench(const scenario& subject, slotted_design& design)
    : source_(traffic_of(subject).cells(subject, design)),
      board_(std::move(design.board)),
      monitor_({design.peak_throughput, keeps_queues_full(subject, design)}, *board_),
      observers_(std::move(design.observers)) {
    plan_.traffic_memory = source_->memory_slots();
    plan_.input_memory = source_->input_memory_slots();
    plan_.is_recording = source_->is_recording();
    plan_.recorded_time = source_->recorded_slots();
    plan_.can_overload = design.has_unlimited_buffers && !keeps_queues_full(subject, design);
    monitor_.declare(plan_);
    for (const auto& observer : observers_) observer->declare(plan_);
    source_->emit(0, {}, arrivals_);
}

std::uint64_t slotted_bench::advance(std::uint64_t time) {
    slots_wanted_ = time;
    if (wants_slot()) run_slots();
    return time - slots_wanted_;
}

void slotted_bench::observe(const rtl::cell_list& departures, const rtl::cell_list& drops) {
    const slot_events events{slot_, arrivals_, departures, drops, source_->counts(slot_)};
    board_->check(events);
    monitor_.observe(events);
    for (const auto& observer : observers_) observer->observe(events);
    slots_wanted_ -= events.counts ? 1 : 0;
    arrivals_.clear();
    source_->emit(++slot_, departures, arrivals_);
    drained_ =
        plan_.is_recording && arrivals_.empty() && source_->exhausted() && board_->backlog() == 0;
}

std::uint64_t slotted_bench::backlog() const {
    std::uint64_t cells = board_->backlog();
    for (const auto& observer : observers_) cells += observer->cells_held();
    return cells;
}

void slotted_bench::collect(batch& into) {
    monitor_.collect(into);
    for (const auto& observer : observers_) observer->collect(into);
}

void slotted_bench::discard_past() {
    for (const auto& observer : observers_) observer->discard_past();
}

void slotted_bench::finish(result& measured) {
    board_->audit(slot_, held(), *measured.run);
    if (!plan_.is_recording) {
        const demand& offered = demand_of(measured.subject);
        add_fairness(measured, offered.input_loads, offered.output_loads);
    }
    for (std::string& warning : source_->warnings())
        measured.warnings.push_back(std::move(warning));
    for (const auto& observer : observers_) observer->finish(measured);
}

std::unique_ptr<simulation> make_slotted_simulation(const scenario& subject, slotted_design design,
                                                    const run_options& options) {
    if (options.pairs) design.observers.push_back(std::make_unique<pair_monitor>(design.size));
    if (subject.is("engine", "fast"))
        return std::make_unique<fast_engine>(subject, std::move(design));
    return make_systemc_engine(subject, std::move(design), options);
}

}  // namespace crosspoint::tb
