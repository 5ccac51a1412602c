#include <crosspoint/rtl_models/packet_switch.hpp>

#include <fmt/core.h>
#include <stdexcept>

#include "rtl_models/unslotted/output_port.hpp"
#include "rtl_models/unslotted/packet_queue.hpp"
#include "support/earliest.hpp"

namespace crosspoint::rtl {
namespace {

using sc_core::sc_module_name;

tick present_tick() {
    return sc_core::sc_time_stamp().value();
}

sc_core::sc_time lasting(tick ticks) {
    return sc_core::sc_time::from_value(ticks);
}

unsigned port_below(unsigned count, unsigned port) {
    if (port < count) return port;
    throw std::invalid_argument(fmt::format("packet switch: there is no port {}", port));
}

}  // namespace

// The kernel's heap is slow, so it is told of a transfer's end only once that is the next one.
struct packet_crossbar::agenda {
    support::earliest later;
    tick announced = 0;  // The latest end that the kernel knows of; all in `later` are after it.
};

packet_crossbar::packet_crossbar(const sc_module_name& name, const packet_switch_config& config)
    : sc_core::sc_channel(name),
      request_o("request_o", checked(config).outputs),
      release_o("release_o", config.outputs),
      rows_(config.inputs) {}

packet_crossbar::~packet_crossbar() = default;

void packet_crossbar::request(const packet_request& asking) {
    if (asking.head.output >= request_o.size())
        throw std::invalid_argument(fmt::format("{} has no output {}", name(), asking.head.output));
    request_o[asking.head.output]->write(asking);
}

void packet_crossbar::connect(const packet_transfer& granted) {
    row& closed = rows_[granted.head.input];
    closed.transfer = granted;
    closed.connected = true;
    if (agenda_ && agenda_->announced <= granted.start &&
        agenda_->later.time() == support::earliest::never)
        agenda_->announced = granted.end;
    if (agenda_ && agenda_->announced < granted.end) {
        agenda_->later.set(granted.head.input, granted.end);
    } else {
        announce(granted.head.input, granted.start);
    }
}

void packet_crossbar::announce(unsigned input, tick now) {
    rows_[input].ends.notify(lasting(rows_[input].transfer.end - now));
}

const packet_transfer& packet_crossbar::release(unsigned input) {
    rows_[input].connected = false;
    const packet_transfer& done = rows_[input].transfer;
    if (agenda_ && agenda_->announced == done.end &&
        agenda_->later.time() != support::earliest::never) {
        agenda_->announced = agenda_->later.time();
        do {
            announce(agenda_->later.timer(), done.end);
            agenda_->later.set(agenda_->later.timer(), support::earliest::never);
        } while (agenda_->later.time() == agenda_->announced);
    }
    release_o[done.head.output]->write(input);
    return done;
}

const sc_core::sc_event& packet_crossbar::end_event(unsigned input) const {
    return rows_.at(input).ends;
}

void packet_crossbar::trace(sc_core::sc_trace_file* file) const {
    for (std::size_t input = 0; input < rows_.size(); ++input) {
        const std::string scope = fmt::format("{}.input_{}.", name(), input);
        sc_trace(file, rows_[input].connected, scope + "connected");
        sc_trace(file, rows_[input].transfer.head.output, scope + "output");
    }
}

packet_input::packet_input(const sc_module_name& name, const packet_switch_config& config,
                           unsigned port)
    : sc_module(name),
      port_(port_below(config.inputs, port)),
      queue_(std::make_unique<packet_queue>(checked(config), port)) {
    SC_HAS_PROCESS(packet_input);
    SC_METHOD(accept);
    sensitive << arrival_i;
    dont_initialize();
}

packet_input::~packet_input() = default;

// The crossbar's event can be named only once the port is bound.
void packet_input::end_of_elaboration() {
    SC_HAS_PROCESS(packet_input);
    SC_METHOD(depart);
    sensitive << crossbar->end_event(port_);
    dont_initialize();
}

void packet_input::accept() {
    for (const packet& arrival : arrival_i->read()) {
        if (arrival.input != port_)
            throw std::invalid_argument(
                fmt::format("{} got a packet of input {}", name(), arrival.input));
        if (!queue_->push(arrival)) {
            drop_o->write(arrival);
        } else if (queue_->size() == 1) {
            request();
        }
    }
}

void packet_input::depart() {
    queue_->pop();
    departure_o->write(crossbar->release(port_));
    if (queue_->size() > 0) request();
}

void packet_input::request() {
    wanted_ = queue_->head().output;
    crossbar->request({queue_->head(), present_tick()});
}

void packet_input::trace(sc_core::sc_trace_file* file) const {
    sc_trace(file, queue_->size(), fmt::format("{}.packets", name()), 32);
    sc_trace(file, wanted_, fmt::format("{}.wants", name()));
}

packet_output::packet_output(const sc_module_name& name, const packet_switch_config& config,
                             unsigned port)
    : sc_module(name),
      port_(std::make_unique<output_port>(checked(config), port_below(config.outputs, port))) {
    SC_HAS_PROCESS(packet_output);
    SC_METHOD(arbitrate);
    sensitive << request_i << release_i << has_room_;
    dont_initialize();
}

packet_output::~packet_output() = default;

void packet_output::arbitrate() {
    port_->release(static_cast<unsigned>(release_i->read().size()));
    serve();
    const auto requests = request_i->read();
    if (requests.empty()) return;
    for (const packet_request& request : requests) port_->request(request);
    serve();
}

void packet_output::serve() {
    const tick now = present_tick();
    const tick retry =
        port_->serve(now, [&](const packet_transfer& granted) { crossbar->connect(granted); });
    if (retry != 0) has_room_.notify(lasting(retry - now));
}

void packet_output::trace(sc_core::sc_trace_file* file) const {
    sc_trace(file, port_->free_planes(), fmt::format("{}.free_planes", name()));
}

packet_switch::packet_switch(const sc_module_name& name, const packet_switch_config& config)
    : sc_module(name),
      arrival_i("arrival_i", checked(config).inputs),
      crossbar_("crossbar", config),
      requests_("request", config.outputs),
      releases_("release", config.outputs) {
    crossbar_.agenda_ = std::make_unique<packet_crossbar::agenda>(
        packet_crossbar::agenda{support::earliest(config.inputs)});
    inputs_.init(config.inputs, [&](const char* input, std::size_t port) {
        return new packet_input(input, config, static_cast<unsigned>(port));
    });
    outputs_.init(config.outputs, [&](const char* output, std::size_t port) {
        return new packet_output(output, config, static_cast<unsigned>(port));
    });
    for (unsigned port = 0; port < config.inputs; ++port) {
        inputs_[port].arrival_i(arrival_i[port]);
        inputs_[port].crossbar(crossbar_);
        inputs_[port].departure_o(departure_o);
        inputs_[port].drop_o(drop_o);
    }
    for (unsigned port = 0; port < config.outputs; ++port) {
        crossbar_.request_o[port](requests_[port]);
        crossbar_.release_o[port](releases_[port]);
        outputs_[port].request_i(requests_[port]);
        outputs_[port].release_i(releases_[port]);
        outputs_[port].crossbar(crossbar_);
    }
}

void packet_switch::trace(sc_core::sc_trace_file* file) const {
    for (const packet_input& each : inputs_) each.trace(file);
    crossbar_.trace(file);
    for (const packet_output& each : outputs_) each.trace(file);
}

}  // namespace crosspoint::rtl
