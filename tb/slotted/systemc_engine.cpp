#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <optional>

#include "rtl_models/modules/described_switch.hpp"
#include "rtl_models/modules/kernel_session.hpp"
#include "tb/slotted/bench.hpp"
#include "tb/vcd_file.hpp"

namespace crosspoint::tb {
namespace {

// A waveform has several signals for each pair of ports.
constexpr unsigned most_traced_ports = 256;

// Resets the switch at the first rising edge. On each falling edge it samples the slot that is
// under way and drives the arrivals of the next.
class testbench : public sc_core::sc_module {
public:
    testbench(const sc_core::sc_module_name& name, slotted_bench& bench,
              const slotted_design& design)
        : sc_module(name),
          bench_(bench),
          size_(design.size),
          switch_("switch", design.hardware, 2 * half_slot_) {
        switch_.bind_clock(clock_, reset_);
        switch_.arrivals_i(arrivals_);
        switch_.ready_i(ready_);
        switch_.refused_o(refused_);
        switch_.departures_o(departures_);
        switch_.drops_o(drops_);
        SC_HAS_PROCESS(testbench);
        SC_METHOD(tick);
    }

    void add_waves(rtl::waveform& waves) const {
        waves.add("clk", clock_.read());
        waves.add("reset", reset_.read());
        waves.add("slot", slot_);
        waves.add("arrivals", arrivals_, size_);
        waves.add("drops", drops_, size_);
        waves.add("departures", departures_, size_);
        switch_.add_waves(waves);
    }

    void pause_at(std::uint64_t slot) { pause_slot_ = slot; }
    [[nodiscard]] std::optional<rtl::inventory> held() const { return switch_.inspect(); }

private:
    // An sc_clock would take a process and a delta cycle more in each slot.
    void tick() {
        const bool falls = clock_.read();
        clock_.write(!falls);
        next_trigger(half_slot_);
        if (falls) on_falling_edge();
    }

    void on_falling_edge() {
        if (reset_.read()) {
            reset_.write(false);
        } else {
            bench_.observe({refused_.read(), departures_.read(), drops_.read()});
        }
        slot_ = bench_.slot();
        arrivals_.write(bench_.offers());
        if (bench_.sinks_stall()) ready_.write(bench_.ready());
        if (!bench_.wants_slot() || slot_ == pause_slot_) sc_core::sc_pause();
    }

    slotted_bench& bench_;
    rtl::switch_size size_;
    sc_core::sc_time half_slot_{slot_nanoseconds / 2, sc_core::SC_NS};
    sc_core::sc_signal<bool> clock_{"clk"};
    sc_core::sc_signal<bool> reset_{"reset", true};
    rtl::wire<rtl::cell_list> arrivals_{"arrivals"};
    rtl::wire<rtl::readiness> ready_{"ready"};
    rtl::wire<rtl::cell_list> refused_{"refused"};
    rtl::wire<rtl::cell_list> departures_{"departures"};
    rtl::wire<rtl::cell_list> drops_{"drops"};
    rtl::described_switch switch_;
    std::uint64_t slot_ = 0;  // Of the cells on `arrivals_`.
    std::uint64_t pause_slot_ = ~std::uint64_t{0};
};

class systemc_engine final : public slotted_bench {
public:
    systemc_engine(const scenario& subject, slotted_design design, source_pointer source,
                   const run_options& options)
        : slotted_bench(design, std::move(source)),
          top_("top", *this, design),
          vcd_slots_(options.vcd_slots) {
        if (options.vcd_file.empty()) return;
        for (const char* side : {"ports", "outputs"}) {
            if (subject.count(side) <= most_traced_ports) continue;
            subject.refuse(side,
                           fmt::format("must be at most {} to write a VCD", most_traced_ports));
        }
        vcd_.emplace(options.vcd_file);
        top_.add_waves(waves_.emplace("waves", vcd_->trace()));
        top_.pause_at(vcd_slots_);
    }

    void finish(result& measured) override {
        slotted_bench::finish(measured);
        if (!vcd_) return;
        vcd_->close();
        if (slot() > vcd_slots_) {
            measured.notes.push_back(fmt::format(
                "The VCD covers the first {} slots; --vcd-slots sets how many.", vcd_slots_));
        }
    }

private:
    void run_slots() override {
        while (wants_slot()) {
            rtl::kernel_session::run();
            if (vcd_ && slot() >= vcd_slots_) {
                waves_->stop();
                vcd_->close();
            }
        }
    }
    [[nodiscard]] std::optional<rtl::inventory> held() const override { return top_.held(); }

    rtl::kernel_session kernel_;
    testbench top_;
    std::optional<rtl::waveform> waves_;
    std::optional<vcd_file> vcd_;
    std::uint64_t vcd_slots_;
};

}  // namespace

std::unique_ptr<simulation> make_systemc_engine(const scenario& subject, slotted_design design,
                                                source_pointer source, const run_options& options) {
    return std::make_unique<systemc_engine>(subject, std::move(design), std::move(source), options);
}

}  // namespace crosspoint::tb
