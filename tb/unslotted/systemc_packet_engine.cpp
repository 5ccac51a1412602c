#include <crosspoint/rtl_models/packet_switch.hpp>

#include <fmt/core.h>

#include <optional>
#include <span>
#include <vector>

#include "rtl_models/modules/kernel_session.hpp"
#include "tb/unslotted/packet_bench.hpp"
#include "tb/vcd_file.hpp"

namespace crosspoint::tb {
namespace {

rtl::tick kernel_time() {
    return sc_core::sc_time_stamp().value();
}

// The channel that brings the arrivals. An arrival must reach its input a delta cycle after the
// transfers of its tick have ended. But most ticks hold nothing else, and then the timed event that
// wakes the switch is all that the kernel has to do. The switch reads once each time it is woken.
class arrival_line final : public rtl::event_in_if<rtl::packet> {
public:
    arrival_line(packet_bench& bench, const rtl::packet_switch& to) : bench_(bench), to_(to) {}

    /// Shows the packet in the next delta cycle.
    void offer(const rtl::packet& arrival) const {
        offered_.push_back(arrival);
        wakes_.notify(sc_core::SC_ZERO_TIME);
    }

    void await_next() const {
        if (bench_.next_arrival() == packet_bench::never) return;
        to_.expect(bench_.soon());
        wakes_.notify(sc_core::sc_time::from_value(bench_.next_arrival() - kernel_time()));
    }

    [[nodiscard]] std::span<const rtl::packet> read() const override {
        shown_.clear();
        if (!offered_.empty()) {
            shown_.swap(offered_);
        } else {
            const rtl::tick now = bench_.next_arrival();
            do shown_.push_back(bench_.take_arrival());
            while (bench_.next_arrival() == now);
            if (sc_core::sc_pending_activity_at_current_time()) {
                for (const rtl::packet& arrival : shown_) offer(arrival);
                return {};
            }
        }
        await_next();
        return shown_;
    }
    [[nodiscard]] const sc_core::sc_event& default_event() const override { return wakes_; }

private:
    packet_bench& bench_;
    const rtl::packet_switch& to_;
    mutable sc_core::sc_event wakes_;
    mutable std::vector<rtl::packet> offered_;
    mutable std::vector<rtl::packet> shown_;
};

// Takes departures and drops as they are written.
class testbench : public sc_core::sc_module,
                  public rtl::event_out_if<rtl::packet_transfer>,
                  public rtl::event_out_if<rtl::packet> {
public:
    testbench(const sc_core::sc_module_name& name, packet_bench& bench,
              const rtl::packet_switch_config& config)
        : sc_module(name), bench_(bench), switch_("switch", config) {
        for (auto& port : switch_.arrival_i) port(no_arrivals_);
        switch_.any_arrival_i(arrivals_);
        switch_.departure_o(*this);
        switch_.drop_o(*this);
        SC_HAS_PROCESS(testbench);
        SC_METHOD(start);
    }

    void write(const rtl::packet_transfer& done) override {
        bench_.departed(done, [this](const rtl::packet& arrival) { arrivals_.offer(arrival); });
    }
    void write(const rtl::packet& lost) override { bench_.dropped(lost); }

    void trace(sc_core::sc_trace_file* file) const override { switch_.trace(file); }

    [[nodiscard]] rtl::packet_inventory held() const {
        rtl::packet_inventory sum;
        for (unsigned port = 0; port < switch_.arrival_i.size(); ++port)
            switch_.input(port).queue().count_into(sum);
        return sum;
    }

private:
    void start() { arrivals_.await_next(); }

    packet_bench& bench_;
    rtl::event_link<rtl::packet> no_arrivals_{"no_arrivals"};
    rtl::packet_switch switch_;
    arrival_line arrivals_{bench_, switch_};
};

class systemc_engine final : public packet_bench {
public:
    systemc_engine(const scenario& subject, const packet_design& design, const run_options& options)
        : packet_bench(subject, design.rules, options),
          top_("top", *this, design.hardware),
          vcd_time_(std::min(options.vcd_slots, never / rtl::ticks_per_transfer)) {
        if (!options.vcd_file.empty()) top_.trace(vcd_.emplace(options.vcd_file).trace());
    }

    void finish(result& measured) override {
        packet_bench::finish(measured);
        if (!vcd_) return;
        if (vcd_->trace() == nullptr) {
            measured.notes.push_back(fmt::format(
                "The VCD covers {} mean transfer times; --vcd-slots sets how many.", vcd_time_));
        }
        vcd_->close();
    }

private:
    void run_until(rtl::tick end) override {
        const rtl::tick vcd_end = vcd_time_ * rtl::ticks_per_transfer;
        if (vcd_ && vcd_end < end) {
            run_kernel(vcd_end);
            vcd_->close();
        }
        run_kernel(end);
    }
    static void run_kernel(rtl::tick end) {
        if (end > kernel_time())
            rtl::kernel_session::run(sc_core::sc_time::from_value(end - kernel_time()));
    }
    [[nodiscard]] rtl::packet_inventory held() const override { return top_.held(); }

    rtl::kernel_session kernel_;
    testbench top_;
    std::optional<vcd_file> vcd_;
    std::uint64_t vcd_time_;
};

}  // namespace

std::unique_ptr<simulation> make_systemc_packet_engine(const scenario& subject,
                                                       const packet_design& design,
                                                       const run_options& options) {
    return std::make_unique<systemc_engine>(subject, design, options);
}

}  // namespace crosspoint::tb
