#include <crosspoint/rtl_models/packet_switch.hpp>

#include <fmt/core.h>

#include <optional>

#include "rtl_models/modules/kernel_session.hpp"
#include "tb/unslotted/packet_bench.hpp"
#include "tb/vcd_file.hpp"

namespace crosspoint::tb {
namespace {

rtl::tick kernel_time() {
    return sc_core::sc_time_stamp().value();
}

// Drives each arrival in the first delta cycle of its tick, and takes departures and drops as they
// are written.
class testbench : public sc_core::sc_module,
                  public rtl::event_out_if<rtl::packet_transfer>,
                  public rtl::event_out_if<rtl::packet> {
public:
    testbench(const sc_core::sc_module_name& name, packet_bench& bench,
              const rtl::packet_switch_config& config)
        : sc_module(name),
          bench_(bench),
          arrivals_("arrival", config.inputs),
          switch_("switch", config) {
        switch_.arrival_i(arrivals_);
        switch_.departure_o(*this);
        switch_.drop_o(*this);
        SC_HAS_PROCESS(testbench);
        SC_METHOD(drive);
        sensitive << arrival_due_;
    }

    void write(const rtl::packet_transfer& done) override {
        bench_.departed(done, [this](const rtl::packet& arrival) { offer(arrival); });
    }
    void write(const rtl::packet& lost) override { bench_.dropped(lost); }

    void trace(sc_core::sc_trace_file* file) const override { switch_.trace(file); }

    [[nodiscard]] rtl::packet_inventory held() const {
        rtl::packet_inventory sum;
        for (unsigned port = 0; port < arrivals_.size(); ++port)
            switch_.input(port).queue().count_into(sum);
        return sum;
    }

private:
    void offer(const rtl::packet& arrival) { arrivals_[arrival.input].write(arrival); }

    void drive() {
        const rtl::tick now = simcontext()->time_stamp().value();
        while (bench_.next_arrival() == now) offer(bench_.take_arrival());
        if (bench_.next_arrival() != packet_bench::never)
            arrival_due_.notify(sc_core::sc_time::from_value(bench_.next_arrival() - now));
    }

    packet_bench& bench_;
    sc_core::sc_vector<rtl::event_link<rtl::packet>> arrivals_;
    rtl::packet_switch switch_;
    sc_core::sc_event arrival_due_;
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
