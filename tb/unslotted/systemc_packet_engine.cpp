#include <crosspoint/rtl_models/packet_switch.hpp>

#include <fmt/core.h>

#include <deque>
#include <optional>

#include "rtl_models/modules/kernel_session.hpp"
#include "tb/unslotted/packet_bench.hpp"
#include "tb/vcd_file.hpp"

namespace crosspoint::tb {
namespace {

rtl::tick kernel_time() {
    return sc_core::sc_time_stamp().value();
}

// The channels that bring the arrivals to the inputs. An arrival must reach its input a delta cycle
// after the transfers of its tick have ended. But most ticks hold nothing else, and then the timed
// event that wakes the input is all that the kernel has to do.
class arrival_lines {
public:
    arrival_lines(packet_bench& bench, unsigned inputs) : bench_(bench) {
        for (unsigned input = 0; input < inputs; ++input) lines_.emplace_back(*this);
    }

    rtl::event_in_if<rtl::packet>& operator[](unsigned input) { return lines_[input]; }

    /// Shows the packet to its input in the next delta cycle.
    void offer(const rtl::packet& arrival) {
        line& to = lines_[arrival.input];
        unread_lines_ += to.offered.empty() ? 1 : 0;
        to.offered.push_back(arrival);
        to.wakes.notify(sc_core::SC_ZERO_TIME);
    }

    void await_next() {
        if (bench_.next_arrival() == packet_bench::never) return;
        lines_[bench_.next_input()].wakes.notify(
            sc_core::sc_time::from_value(bench_.next_arrival() - kernel_time()));
    }

private:
    // Its input reads it once each time that it is woken.
    struct line final : rtl::event_in_if<rtl::packet> {
        explicit line(arrival_lines& all) : owner(all) {}
        [[nodiscard]] std::span<const rtl::packet> read() const override {
            return offered.empty() ? owner.take_due() : owner.take_offered(offered);
        }
        [[nodiscard]] const sc_core::sc_event& default_event() const override { return wakes; }

        arrival_lines& owner;
        sc_core::sc_event wakes;
        mutable std::vector<rtl::packet> offered;
    };

    std::span<const rtl::packet> take_due() {
        alone_ = bench_.take_arrival();
        const rtl::tick now = alone_.arrival;
        if (bench_.next_arrival() != now && !sc_core::sc_pending_activity_at_current_time()) {
            await_next();
            return {&alone_, 1};
        }
        offer(alone_);
        while (bench_.next_arrival() == now) offer(bench_.take_arrival());
        return {};
    }

    std::span<const rtl::packet> take_offered(std::vector<rtl::packet>& offered) {
        shown_.swap(offered);
        offered.clear();
        if (--unread_lines_ == 0) await_next();
        return shown_;
    }

    packet_bench& bench_;
    std::deque<line> lines_;
    unsigned unread_lines_ = 0;
    rtl::packet alone_;
    std::vector<rtl::packet> shown_;
};

// Takes departures and drops as they are written.
class testbench : public sc_core::sc_module,
                  public rtl::event_out_if<rtl::packet_transfer>,
                  public rtl::event_out_if<rtl::packet> {
public:
    testbench(const sc_core::sc_module_name& name, packet_bench& bench,
              const rtl::packet_switch_config& config)
        : sc_module(name),
          bench_(bench),
          arrivals_(bench, config.inputs),
          switch_("switch", config) {
        for (unsigned input = 0; input < config.inputs; ++input)
            switch_.arrival_i[input](arrivals_[input]);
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
    arrival_lines arrivals_;
    rtl::packet_switch switch_;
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
