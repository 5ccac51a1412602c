#include "tb/unslotted/packet_bench.hpp"

#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/unslotted/booking_fabric.hpp"
#include "rtl_models/unslotted/packet_fabric.hpp"
#include "tb/measure/fairness.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Later than any run ends, and early enough to count in ticks.
constexpr double horizon = 1e12;

rtl::tick to_ticks(double time) {
    return rtl::nearest_tick(std::min(time, horizon) * rtl::ticks_per_transfer);
}

rtl::packet to_packet(const traffic::packet_arrival& drawn) {
    return {to_ticks(drawn.time), to_ticks(drawn.length), drawn.input, drawn.output};
}

template <class Fabric>
class fast_packet_engine final : public packet_bench {
public:
    fast_packet_engine(const scenario& subject, const packet_design& design,
                       const run_options& options)
        : packet_bench(subject, design.rules, options), fabric_(design.hardware) {}

private:
    void run_until(rtl::tick end) override {
        if (is_plain()) return tuned_([&](auto /*wide*/) { run_events<true>(end); });
        tuned_([&](auto /*wide*/) { run_events<false>(end); });
    }
    template <bool Plain>
    void run_events(rtl::tick end) {
        const auto offer = [this](const rtl::packet& arrival) {
            if (!fabric_.offer(arrival)) dropped(arrival);
        };
        while (std::min(fabric_.next_event(), next_arrival()) < end) {
            if (const rtl::tick now = next_arrival(); now < fabric_.next_event()) {
                do offer(take_arrival<Plain>());
                while (next_arrival() == now);
                fabric_.settle(now);
            } else {
                fabric_.finish(
                    [&](const rtl::packet_transfer& done) { departed<Plain>(done, offer); });
            }
        }
    }
    [[nodiscard]] rtl::packet_inventory held() const override { return fabric_.held(); }

    Fabric fabric_;
    rtl::instruction_set tuned_;
};

}  // namespace

packet_bench::packet_bench(const scenario& subject, const rtl::packet_switch_config& rules,
                           const run_options& options)
    : supply_(traffic_of(subject).packets(subject)),
      board_(rules),
      monitor_(rules, supply_.on_demand.has_value(), plan_) {
    if (options.pairs) pairs_.emplace(rules.inputs, rules.outputs);
    if (packet_details::are_wanted(subject, options)) {
        details_ = std::make_unique<packet_details>(subject, options);
    }
    plan_.traffic_memory = supply_.memory;
    plan_.input_memory = supply_.input_memory;
    plan_.is_recording = traffic_of(subject).is_recording;
    plan_.recorded_time = supply_.recorded_time;
    plan_.can_overload = !rules.buffer && !supply_.on_demand;
    plan_.flows = std::make_shared<flow_history>(rules.inputs, rules.outputs);
    if (!supply_.on_demand) {
        read_ahead();
        return;
    }
    // With two packets each, the next head is there already when a transfer ends.
    for (unsigned count = 0; count < 2 * rules.inputs; ++count)
        coming_.push_back(made_on_demand(count / 2, 0));
    next_ = coming_.data();
}

rtl::packet packet_bench::made_on_demand(unsigned input, rtl::tick now) {
    rtl::packet made = to_packet(supply_.on_demand->make(input, 0));
    made.arrival = now;
    return made;
}

[[gnu::noinline]] void packet_bench::read_ahead() {
    drawn_.resize(supply_.source ? 256 : 0);
    const std::size_t count = supply_.source ? supply_.source->read(drawn_) : 0;
    if (count < drawn_.size()) supply_.source.reset();
    coming_.resize(count);
    std::transform(drawn_.begin(), drawn_.begin() + std::ssize(coming_), coming_.begin(),
                   to_packet);
    if (coming_.empty()) coming_.push_back({.arrival = never});
    next_ = coming_.data();
}

std::uint64_t packet_bench::advance(std::uint64_t time) {
    const std::uint64_t start = time_;
    time_ += time;
    watches_flows_ = plan_.flows->is_watched();
    run_until(now());
    if (plan_.is_recording && next_arrival() == never && backlog() == 0)
        time_ = std::max(start, last_departure_ / rtl::ticks_per_transfer + 1);
    return time_ - start;
}

void packet_bench::collect(batch& into) {
    monitor_.collect(time_ - std::exchange(collected_, time_), board_.take_areas(now()), into);
}

void packet_bench::tally_pair(const rtl::packet_transfer& done) {
    const double delay =
        static_cast<double>(done.end - done.head.arrival) / rtl::ticks_per_transfer;
    if (pairs_) pairs_->deliver(done.head.input, done.head.output, delay);
    if (watches_flows_) plan_.flows->deliver(done.head.input, done.head.output, delay);
}

void packet_bench::discard_past() {
    board_.restart_peak();
    monitor_.discard_past();
    if (details_) details_->restart(now());
    if (pairs_) pairs_->clear();
}

void packet_bench::finish(result& measured) {
    if (pairs_) pairs_->report(measured);
    board_.audit(now(), held(), *measured.run);
    measured.warnings.insert(measured.warnings.end(), supply_.warnings.begin(),
                             supply_.warnings.end());
    if (details_) details_->finish(now(), measured);
    if (!supply_.on_demand && measured.stable != false) {
        monitor_.spread().report(measured);
        measured.figures["queue_max"] = static_cast<double>(board_.peak());
    }
    if (plan_.is_recording) return;
    monitor_.finish(now(), measured);
    const demand& offered = demand_of(measured.subject);
    add_fairness(measured, offered.input_loads, offered.output_loads);
}

std::unique_ptr<simulation> make_packet_simulation(const scenario& subject,
                                                   const packet_design& design,
                                                   const run_options& options) {
    if (!subject.is("engine", "fast")) return make_systemc_packet_engine(subject, design, options);
    if (rtl::booking_fabric::suits(design.hardware))
        return std::make_unique<fast_packet_engine<rtl::booking_fabric>>(subject, design, options);
    return std::make_unique<fast_packet_engine<rtl::packet_fabric>>(subject, design, options);
}

}  // namespace crosspoint::tb
