#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>
#include <crosspoint/rtl_models/switch_recipe.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <systemc>
#include <vector>

/// Any slotted switch behind the pins of AXI4-Stream, on plain signals. docs/platform.md has more.
///
/// Handshake: a beat passes at a rising edge at which `valid` and `ready` are both high. Every
///            output is a register, so none depends on an input within the cycle.
/// Timing:    a clock cycle is a slot, and a beat is a cell. A beat that passes in at edge t, and
///            has the delay d in the switch, is shown from edge t + d and can pass out at the next.
/// Promises:  `out_valid_o` does not wait for ready, and a beat stays as it is until it has passed.
///            The beats from one input lane to one output are shown in order. None is lost,
///            unless the switch has a limited buffer and `flow-control` is `drop`.
/// Reset:     synchronous. It empties the switch, and holds every `valid` and `ready` low.
/// Errors:    a beat for an output that does not exist throws std::invalid_argument.
namespace crosspoint::rtl {

/// The signals of one stream. Binding them together is a convenience: each pin takes any signal.
template <class Payload>
class stream : public sc_core::sc_module {
public:
    sc_core::sc_signal<bool> valid{"valid"};
    sc_core::sc_signal<bool> ready{"ready"};
    sc_core::sc_signal<Payload> data{"data"};
    sc_core::sc_signal<bool> last{"last"};
    sc_core::sc_signal<std::uint32_t> destination{"destination"};
    sc_core::sc_signal<std::uint32_t> source{"source"};  ///< Driven only by a switch's output.

    explicit stream(const sc_core::sc_module_name& name) : sc_module(name) {}

    [[nodiscard]] bool passes() const { return valid.read() && ready.read(); }

    friend void sc_trace(sc_core::sc_trace_file* file, const stream& all, const std::string& name) {
        sc_trace(file, all.valid, name + ".valid");
        sc_trace(file, all.ready, name + ".ready");
        sc_trace(file, all.data, name + ".data");
        sc_trace(file, all.last, name + ".last");
        sc_trace(file, all.destination, name + ".destination");
        sc_trace(file, all.source, name + ".source");
    }
};

/// How a `stream_switch` routes its beats, treats packets and is reset.
struct stream_options {
    /// The outputs that a `destination` stands for: one, or several in a multicast switch. A beat
    /// with none is dropped. Without a route, the destination is the number of the output.
    std::function<std::vector<unsigned>(std::uint32_t destination)> route{};
    /// Holds each packet at its output until its `last` beat is there, so that packets are not
    /// interleaved, and one that lost a beat is dropped whole. It needs outputs of one channel.
    bool whole_packets = false;
    bool reset_active_low = false;
};

/// All of a `stream_switch` that does not depend on its payload. Each vector has a pin for each
/// *lane*. A port is one lane, unless it has several classes or channels.
class stream_pins : public clocked_module {
public:
    template <class Value>
    using inputs = sc_core::sc_vector<sc_core::sc_in<Value>>;
    template <class Value>
    using outputs = sc_core::sc_vector<sc_core::sc_out<Value>>;

    inputs<bool> in_valid_i;
    outputs<bool> in_ready_o;
    inputs<bool> in_last_i;  ///< Ends a packet.
    inputs<std::uint32_t> in_destination_i;

    outputs<bool> out_valid_o;
    inputs<bool> out_ready_i;
    outputs<bool> out_last_o;
    outputs<std::uint32_t> out_destination_o;  ///< As it came in, for the next switch to route by.
    outputs<std::uint32_t> out_source_o;       ///< The input port: AXI's TID.

    ~stream_pins() override;

    [[nodiscard]] unsigned input_lane(unsigned input, unsigned of_class = 0) const;
    [[nodiscard]] unsigned output_lane(unsigned output, unsigned of_class = 0,
                                       unsigned channel = 0) const;

    /// Beats lost since reset. Each copy of a multicast beat counts.
    [[nodiscard]] std::uint64_t dropped() const;

protected:
    stream_pins(const sc_core::sc_module_name& name, const switch_recipe& recipe,
                stream_options options);

private:
    virtual std::shared_ptr<void> sample_data(unsigned lane) = 0;
    virtual void show_data(unsigned lane, const void* payload) = 0;

    void on_edge(bool reset_level) override;
    void take_beats();
    void stall_full_outputs();
    void show_beats();

    struct state;
    std::unique_ptr<state> state_;
};

/// `Payload` is any type that an sc_in can carry: it has ==, << and an sc_trace.
template <class Payload>
class stream_switch : public stream_pins {
public:
    inputs<Payload> in_data_i;
    outputs<Payload> out_data_o;

    /// Its random streams come from the recipe's seed and this module's full name.
    stream_switch(const sc_core::sc_module_name& name, const switch_recipe& recipe,
                  stream_options options = {})
        : stream_pins(name, recipe, std::move(options)),
          in_data_i("in_data_i", in_valid_i.size()),
          out_data_o("out_data_o", out_valid_o.size()) {}

    void bind_input(unsigned lane, stream<Payload>& from) {
        in_valid_i.at(lane)(from.valid);
        in_ready_o[lane](from.ready);
        in_data_i[lane](from.data);
        in_last_i[lane](from.last);
        in_destination_i[lane](from.destination);
    }

    void bind_output(unsigned lane, stream<Payload>& to) {
        out_valid_o.at(lane)(to.valid);
        out_ready_i[lane](to.ready);
        out_data_o[lane](to.data);
        out_last_o[lane](to.last);
        out_destination_o[lane](to.destination);
        out_source_o[lane](to.source);
    }

private:
    std::shared_ptr<void> sample_data(unsigned lane) final {
        return std::make_shared<Payload>(in_data_i[lane].read());
    }
    void show_data(unsigned lane, const void* payload) final {
        out_data_o[lane].write(*static_cast<const Payload*>(payload));
    }
};

}  // namespace crosspoint::rtl
