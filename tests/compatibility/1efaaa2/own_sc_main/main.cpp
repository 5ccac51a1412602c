// A program of your own: it wires a 4x4 VOQ switch from the modules, drives it with its own
// source, and compares the throughput with what the solver says of the same switch.

#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/rtl_models/datapath_modules.hpp>
#include <crosspoint/rtl_models/scheduler_modules.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <cmath>
#include <iostream>

namespace rtl = crosspoint::rtl;

constexpr unsigned ports = 4;
constexpr unsigned iterations = 1;
constexpr unsigned slots = 100'000;

// Offers a cell at every input in every slot, which overloads the switch.
class full_load : public sc_core::sc_module {
public:
    sc_core::sc_in<bool> clk_i{"clk_i"};
    sc_core::sc_out<rtl::cell_list> cells_o{"cells_o"};

    explicit full_load(const sc_core::sc_module_name& name) : sc_module(name) {
        SC_HAS_PROCESS(full_load);
        SC_METHOD(drive);
        sensitive << clk_i.neg();
        dont_initialize();
    }

private:
    void drive() {
        rtl::cell_list cells;
        for (unsigned input = 0; input < ports; ++input) {
            cells.push_back(rtl::cell(slot_, input, stream_.below(ports)));
        }
        cells_o.write(cells);
        ++slot_;
    }

    crosspoint::traffic::random_stream stream_{1, "destinations", 0};
    std::uint64_t slot_ = 0;
};

int sc_main(int /*argc*/, char** /*argv*/) {
    constexpr rtl::switch_size size{ports, ports};
    sc_core::sc_clock clock("clock", 10, sc_core::SC_NS);
    sc_core::sc_signal<bool> reset("reset", true);
    rtl::wire<rtl::cell_list> arrivals("arrivals");
    rtl::wire<rtl::cell_list> drops("drops");
    rtl::wire<rtl::request_matrix> requests("requests");
    rtl::wire<rtl::matching> matching("matching");
    rtl::wire<rtl::cell_list> heads("heads");
    rtl::wire<rtl::cell_list> crossed("crossed");
    rtl::wire<rtl::cell_list> departures("departures");

    full_load source("source");
    source.clk_i(clock);
    source.cells_o(arrivals);

    rtl::voq_buffers buffers("buffers", size, 64);
    buffers.bind_clock(clock, reset);
    buffers.arrivals_i(arrivals);
    buffers.drops_o(drops);
    buffers.requests_o(requests);
    buffers.matching_i(matching);
    buffers.heads_o(heads);

    rtl::iterative_scheduler pim("pim", {rtl::arbiter_kind::random, rtl::side::outputs},
                                 {size, iterations});
    pim.bind_clock(clock, reset);
    pim.requests_i(requests);
    pim.matching_o(matching);

    rtl::crossbar crossbar("crossbar", size);
    crossbar.bind_clock(clock, reset);
    crossbar.setting_i(matching);
    crossbar.cells_i(heads);
    crossbar.cells_o(crossed);

    rtl::output_ports lines("lines", ports);
    lines.bind_clock(clock, reset);
    lines.cells_i(crossed);
    lines.departures_o(departures);

    sc_core::sc_start(clock.period() / 2);
    reset.write(false);
    sc_core::sc_start(clock.period() * slots);

    const double measured = static_cast<double>(crossbar.carried()) / (ports * slots);
    const double exact =
        crosspoint::analytical::pim_saturation_throughput({ports, ports, iterations});
    std::cout << "throughput " << measured << ", theory " << exact << '\n';
    constexpr double five_standard_errors = 0.0026;
    return std::abs(measured - exact) < five_standard_errors ? 0 : 1;
}
