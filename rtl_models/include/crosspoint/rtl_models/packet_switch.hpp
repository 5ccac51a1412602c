#pragma once

/// The unslotted switch as event-driven SystemC modules. There is no clock: a process runs only
/// when a packet arrives or a transfer ends.
///
/// Within one tick, a delta cycle apart or in this order: transfers end; their planes go to heads
/// that were already blocked; the heads behind the departed packets compete; arrivals join their
/// queues, and those that are heads compete. Invalid parameters throw std::invalid_argument.

#include <crosspoint/rtl_models/packet.hpp>

#include <memory>
#include <span>
#include <systemc>
#include <vector>

namespace crosspoint::rtl {

class packet_queue;
class output_port;

/// The writing end of an `event_link`.
template <class Message>
class event_out_if : public virtual sc_core::sc_interface {
public:
    virtual void write(const Message& message) = 0;
};

/// The reading end of an `event_link`.
template <class Message>
class event_in_if : public virtual sc_core::sc_interface {
public:
    /// What was written in the previous delta cycle.
    [[nodiscard]] virtual std::span<const Message> read() const = 0;
};

template <class Message>
using event_out = sc_core::sc_port<event_out_if<Message>>;
template <class Message>
using event_in = sc_core::sc_port<event_in_if<Message>>;

/// Like a signal, it shows in the next delta cycle what was written in this one. Unlike a signal it
/// takes any number of values from any number of writers, since events can coincide.
template <class Message>
class event_link final : public sc_core::sc_prim_channel,
                         public event_out_if<Message>,
                         public event_in_if<Message> {
public:
    explicit event_link(const char* name) : sc_prim_channel(name) {}

    void write(const Message& message) override {
        written_.push_back(message);
        request_update();
    }
    [[nodiscard]] std::span<const Message> read() const override {
        return changed_.triggered() ? shown_ : std::span<const Message>();
    }
    [[nodiscard]] const sc_core::sc_event& default_event() const override { return changed_; }

private:
    void update() override {
        shown_.swap(written_);
        written_.clear();
        changed_.notify(sc_core::SC_ZERO_TIME);
    }

    std::vector<Message> written_;
    std::vector<Message> shown_;
    sc_core::sc_event changed_;
};

/// The crossbar as the inputs and outputs see it.
class packet_crossbar_if : public virtual sc_core::sc_interface {
public:
    /// An input asks once for each head.
    virtual void request(const packet_request& asking) = 0;
    /// An output closes a crosspoint, which opens again at the transfer's `end`.
    virtual void connect(const packet_transfer& granted) = 0;
    /// The input acknowledges that `end`, which frees the output's plane.
    virtual const packet_transfer& release(unsigned input) = 0;
    [[nodiscard]] virtual const sc_core::sc_event& end_event(unsigned input) const = 0;
};

/// Carries requests and releases to their outputs in one delta cycle, and times the transfers.
class packet_crossbar final : public sc_core::sc_channel, public packet_crossbar_if {
public:
    sc_core::sc_vector<event_out<packet_request>> request_o;  ///< One per output.
    sc_core::sc_vector<event_out<unsigned>> release_o;        ///< One per output; names the input.

    packet_crossbar(const sc_core::sc_module_name& name, const packet_switch_config& config);
    ~packet_crossbar() override;

    void request(const packet_request& asking) override;
    void connect(const packet_transfer& granted) override;
    const packet_transfer& release(unsigned input) override;
    [[nodiscard]] const sc_core::sc_event& end_event(unsigned input) const override;
    /// For each input, whether it is `connected`, and to which `output` it was last.
    void trace(sc_core::sc_trace_file* file) const override;

private:
    struct row {
        packet_transfer transfer;
        bool connected = false;
    };
    std::vector<row> rows_;
    std::vector<sc_core::sc_event> ends_;

    // Null unless a `packet_switch` runs the inputs and outputs itself.
    friend class packet_switch;
    struct agenda;
    std::unique_ptr<agenda> agenda_;
};

/// One FIFO, which keeps its head until the end of its transfer.
/// Assumes that a packet has this `input`, and the present tick as its `arrival`.
class packet_input : public sc_core::sc_module {
public:
    event_in<packet> arrival_i{"arrival_i"};
    sc_core::sc_port<packet_crossbar_if> crossbar{"crossbar"};
    event_out<packet_transfer> departure_o{"departure_o"};  ///< At the transfer's `end`.
    event_out<packet> drop_o{"drop_o"};                     ///< Arrivals that found it full.

    packet_input(const sc_core::sc_module_name& name, const packet_switch_config& config,
                 unsigned port);
    ~packet_input() override;

    [[nodiscard]] const packet_queue& queue() const { return *queue_; }
    /// Its `packets`, and the output that its head `wants`.
    void trace(sc_core::sc_trace_file* file) const override;

private:
    friend class packet_switch;
    void end_of_elaboration() override;
    void accept();
    void take(const packet& arrival);
    void depart();
    void request();

    // All that a packet needs stands together, with what two of the ports are bound to.
    packet_crossbar_if* crossbar_ = nullptr;
    event_out_if<packet_transfer>* departures_ = nullptr;
    unsigned port_;
    std::uint32_t wanted_ = 0;
    std::unique_ptr<packet_queue> queue_;
};

/// One output's arbiter, with its planes, buffer and line.
/// Promises: at most `planes` transfers at once; none idles while a head waits and there is room.
class packet_output : public sc_core::sc_module {
public:
    event_in<packet_request> request_i{"request_i"};
    event_in<unsigned> release_i{"release_i"};
    sc_core::sc_port<packet_crossbar_if> crossbar{"crossbar"};

    packet_output(const sc_core::sc_module_name& name, const packet_switch_config& config,
                  unsigned port);
    ~packet_output() override;

    /// Its `free_planes`.
    void trace(sc_core::sc_trace_file* file) const override;

private:
    friend class packet_switch;
    void end_of_elaboration() override;
    void arbitrate();
    void serve();

    packet_crossbar_if* crossbar_ = nullptr;  // What the port is bound to.
    std::unique_ptr<output_port> port_;
    sc_core::sc_event has_room_;
};

/// Inputs, crossbar and outputs, wired up. The inputs share one process for the ends of transfers,
/// and the outputs one for arbitration, in the same delta cycles as by themselves. A large switch
/// would otherwise spend most of its time fetching the kernel's objects from memory.
class packet_switch : public sc_core::sc_module {
public:
    sc_core::sc_vector<event_in<packet>> arrival_i;  ///< One per input.
    event_out<packet_transfer> departure_o{"departure_o"};
    event_out<packet> drop_o{"drop_o"};
    /// Optional: packets for any input, which is quicker in a large switch. Ports of `arrival_i`
    /// that are then not needed may all be bound to one link that is never written.
    sc_core::sc_port<event_in_if<packet>, 1, sc_core::SC_ZERO_OR_MORE_BOUND> any_arrival_i{
        "any_arrival_i"};

    packet_switch(const sc_core::sc_module_name& name, const packet_switch_config& config);

    [[nodiscard]] const packet_input& input(unsigned port) const { return inputs_[port]; }
    /// A hint that this packet comes soon, so that the cache can fetch what it will need.
    void expect(const packet& coming) const;
    void trace(sc_core::sc_trace_file* file) const override;

private:
    void end_of_elaboration() override;
    void prefetch_input(unsigned port) const;
    void prefetch_output(unsigned port) const;
    void accept();
    void end_transfers();
    void arbitrate();

    sc_core::sc_vector<packet_input> inputs_{"input"};
    sc_core::sc_vector<packet_output> outputs_{"output"};
    packet_crossbar crossbar_;
    event_link<packet_request> no_requests_{"no_requests"};  // For the outputs' own ports.
    event_link<unsigned> no_releases_{"no_releases"};
};

}  // namespace crosspoint::rtl
