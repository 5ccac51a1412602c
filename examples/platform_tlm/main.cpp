// Two TLM-2.0 initiators write to three memories across a switch, and read everything back.

#include <crosspoint/rtl_models/tlm_switch.hpp>
#include <crosspoint/tb/recipe.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <numeric>

constexpr unsigned initiators = 2;
constexpr unsigned memories = 3;
constexpr unsigned memory_bytes = 4096;
constexpr unsigned line_bytes = 64;
using line = std::array<unsigned char, line_bytes>;

class memory : public sc_core::sc_module {
public:
    tlm_utils::simple_target_socket<memory, 64> socket{"socket"};

    explicit memory(const sc_core::sc_module_name& name) : sc_module(name) {
        socket.register_b_transport(this, &memory::access);
    }

private:
    // The switch passes on only what lies within the region that was mapped.
    void access(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
        unsigned char* const stored = &bytes_.at(payload.get_address());
        unsigned char* const data = payload.get_data_ptr();
        if (payload.is_write()) std::copy_n(data, payload.get_data_length(), stored);
        if (payload.is_read()) std::copy_n(stored, payload.get_data_length(), data);
        delay += sc_core::sc_time(30, sc_core::SC_NS);
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    std::array<unsigned char, memory_bytes> bytes_{};
};

class initiator : public sc_core::sc_module {
public:
    tlm_utils::simple_initiator_socket<initiator, 64> socket{"socket"};
    unsigned lines_right = 0;
    sc_core::sc_time finished;

    initiator(const sc_core::sc_module_name& name, unsigned number)
        : sc_module(name), first_address_(number * line_bytes) {
        SC_HAS_PROCESS(initiator);
        SC_THREAD(run);
    }

private:
    // The initiators take alternate lines, so they meet at each memory.
    void run() {
        for (const tlm::tlm_command command : {tlm::TLM_WRITE_COMMAND, tlm::TLM_READ_COMMAND}) {
            for (unsigned address = first_address_; address < memories * memory_bytes;
                 address += initiators * line_bytes) {
                line pattern;
                std::iota(pattern.begin(), pattern.end(), address / line_bytes);
                line data = command == tlm::TLM_WRITE_COMMAND ? pattern : line{};
                const bool is_right = transport(command, address, data) && data == pattern;
                if (command == tlm::TLM_READ_COMMAND && is_right) ++lines_right;
            }
        }
        finished = sc_core::sc_time_stamp();
    }

    bool transport(tlm::tlm_command command, unsigned address, line& data) {
        tlm::tlm_generic_payload payload;
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(data.data());
        payload.set_data_length(line_bytes);
        payload.set_streaming_width(line_bytes);
        sc_core::sc_time delay;
        socket->b_transport(payload, delay);
        wait(delay);
        return payload.is_response_ok();
    }

    unsigned first_address_;
};

int sc_main(int /*argc*/, char** /*argv*/) {
    sc_core::sc_clock clock("clock", 10, sc_core::SC_NS);
    sc_core::sc_signal<bool> reset("reset", false);

    const auto recipe = crosspoint::tb::recipe_of({{"fabric", "fifo"},
                                                   {"ports", std::to_string(initiators)},
                                                   {"outputs", std::to_string(memories)},
                                                   {"buffer", "4"},
                                                   {"flow-control", "backpressure"}});
    crosspoint::rtl::tlm_switch<64> fabric("fabric", recipe);
    fabric.bind_clock(clock, reset);

    initiator first("first", 0);
    initiator second("second", 1);
    first.socket.bind(fabric.in[0]);
    second.socket.bind(fabric.in[1]);

    sc_core::sc_vector<memory> targets("memory", memories);
    for (unsigned output = 0; output < memories; ++output) {
        fabric.out[output].bind(targets[output].socket);
        fabric.map({.base = output * memory_bytes, .size = memory_bytes, .output = output});
    }

    sc_core::sc_start(100, sc_core::SC_US);

    const unsigned right = first.lines_right + second.lines_right;
    std::cout << right << " lines read back as written, by "
              << std::max(first.finished, second.finished) << '\n';
    return right == memories * memory_bytes / line_bytes ? 0 : 1;
}
