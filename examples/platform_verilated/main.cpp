// Four Verilog endpoints, compiled by `verilator --sc`, talk to each other through a switch.
// Verilator gives a pin of one bit the type bool and one of up to 32 bits std::uint32_t, which are
// the types of the switch's own pins.

#include <crosspoint/rtl_models/stream_switch.hpp>
#include <crosspoint/tb/recipe.hpp>

#include <Vendpoint.h>

#include <cstdint>
#include <iostream>

using word = std::uint32_t;

constexpr unsigned ports = 4;
constexpr unsigned words_per_endpoint = 4000;

class node : public sc_core::sc_module {
public:
    Vendpoint rtl{"rtl"};
    crosspoint::rtl::stream<word> tx{"tx"};
    crosspoint::rtl::stream<word> rx{"rx"};
    sc_core::sc_signal<word> number{"number"};
    sc_core::sc_signal<word> right{"right"};
    sc_core::sc_signal<word> wrong{"wrong"};

    explicit node(const sc_core::sc_module_name& name) : sc_module(name) {
        rtl.number_i(number);
        rtl.tx_valid_o(tx.valid);
        rtl.tx_ready_i(tx.ready);
        rtl.tx_data_o(tx.data);
        rtl.tx_last_o(tx.last);
        rtl.tx_destination_o(tx.destination);
        rtl.rx_valid_i(rx.valid);
        rtl.rx_ready_o(rx.ready);
        rtl.rx_data_i(rx.data);
        rtl.rx_source_i(rx.source);
        rtl.right_o(right);
        rtl.wrong_o(wrong);
    }
};

int sc_main(int /*argc*/, char** /*argv*/) {
    sc_core::sc_clock clock("clock", 10, sc_core::SC_NS);
    sc_core::sc_signal<bool> reset("reset", true);

    const auto recipe = crosspoint::tb::recipe_of({{"fabric", "output"},
                                                   {"ports", std::to_string(ports)},
                                                   {"buffer", "4"},
                                                   {"flow-control", "backpressure"}});
    crosspoint::rtl::stream_switch<word> fabric("fabric", recipe);
    fabric.bind_clock(clock, reset);

    sc_core::sc_vector<node> nodes("node", ports);
    for (unsigned port = 0; port < ports; ++port) {
        nodes[port].rtl.clk_i(clock);
        nodes[port].rtl.reset_i(reset);
        nodes[port].number.write(port);
        fabric.bind_input(port, nodes[port].tx);
        fabric.bind_output(port, nodes[port].rx);
    }

    sc_core::sc_start(clock.period() * 2.5);
    reset.write(false);
    sc_core::sc_start(clock.period() * 3 * words_per_endpoint);

    unsigned right = 0;
    unsigned wrong = 0;
    for (node& each : nodes) {
        right += each.right.read();
        wrong += each.wrong.read();
        each.rtl.final();
    }
    std::cout << right << " words right, " << wrong << " wrong\n";
    return right == ports * words_per_endpoint && wrong == 0 ? 0 : 1;
}
