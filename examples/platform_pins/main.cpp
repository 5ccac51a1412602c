// Sends 64-bit words through a VOQ switch whose sinks stall at random, and compares every word.
// With a file name as its argument it also writes the pins of port 0 to NAME.vcd.

#include <crosspoint/rtl_models/stream_switch.hpp>
#include <crosspoint/tb/recipe.hpp>

#include <cstdint>
#include <deque>
#include <iostream>
#include <random>

using word = std::uint64_t;
using stream = crosspoint::rtl::stream<word>;

constexpr unsigned ports = 4;
constexpr unsigned words_per_input = 5'000;

// The sources and the sinks of all ports, and what each sink should see from each source.
class endpoints : public sc_core::sc_module {
public:
    sc_core::sc_in<bool> clk_i{"clk_i"};
    sc_core::sc_vector<stream> to_switch{"to_switch", ports};
    sc_core::sc_vector<stream> from_switch{"from_switch", ports};
    unsigned right = 0;
    unsigned wrong = 0;
    unsigned waits = 0;

    explicit endpoints(const sc_core::sc_module_name& name) : sc_module(name) {
        SC_HAS_PROCESS(endpoints);
        SC_METHOD(on_edge);
        sensitive << clk_i.pos();
        dont_initialize();
    }

private:
    void on_edge() {
        for (unsigned port = 0; port < ports; ++port) {
            send(port, to_switch[port]);
            receive(port, from_switch[port]);
        }
    }

    void send(unsigned input, stream& pins) {
        if (pins.valid.read() && !pins.ready.read()) {
            ++waits;
            return;  // A word stays on the pins until it has passed.
        }
        const bool has_more = sent_[input] < words_per_input;
        pins.valid.write(has_more);
        if (!has_more) return;
        const word data = random_();
        const auto output = static_cast<unsigned>(random_() % ports);
        pins.data.write(data);
        pins.destination.write(output);
        pins.last.write(true);
        expected_[input][output].push_back(data);
        ++sent_[input];
    }

    void receive(unsigned output, stream& pins) {
        if (pins.passes()) {
            std::deque<word>& due = expected_[pins.source.read()][output];
            const bool matches = !due.empty() && due.front() == pins.data.read();
            ++(matches ? right : wrong);
            if (!due.empty()) due.pop_front();
        }
        pins.ready.write(random_() % 10 < 7);
    }

    std::mt19937_64 random_{1};
    unsigned sent_[ports] = {};
    std::deque<word> expected_[ports][ports];
};

int sc_main(int argc, char** argv) {
    sc_core::sc_clock clock("clock", 10, sc_core::SC_NS);
    sc_core::sc_signal<bool> reset("reset", true);

    const auto recipe = crosspoint::tb::recipe_of({{"fabric", "voq"},
                                                   {"ports", std::to_string(ports)},
                                                   {"scheduler", "islip"},
                                                   {"buffer", "4"},
                                                   {"flow-control", "backpressure"}});
    crosspoint::rtl::stream_switch<word> fabric("fabric", recipe);
    fabric.bind_clock(clock, reset);

    endpoints ends("ends");
    ends.clk_i(clock);
    for (unsigned port = 0; port < ports; ++port) {
        fabric.bind_input(port, ends.to_switch[port]);
        fabric.bind_output(port, ends.from_switch[port]);
    }

    sc_core::sc_trace_file* const waves =
        argc > 1 ? sc_core::sc_create_vcd_trace_file(argv[1]) : nullptr;
    sc_trace(waves, clock, "clock");
    sc_trace(waves, ends.to_switch[0], "in_0");
    sc_trace(waves, ends.from_switch[0], "out_0");

    sc_core::sc_start(clock.period() * 1.5);
    reset.write(false);
    sc_core::sc_start(clock.period() * 3 * words_per_input);
    if (waves != nullptr) sc_core::sc_close_vcd_trace_file(waves);

    std::cout << ends.right << " words right, " << ends.wrong << " wrong, " << fabric.dropped()
              << " dropped; the sources waited in " << ends.waits << " cycles\n";
    return ends.right == ports * words_per_input && ends.wrong == 0 ? 0 : 1;
}
