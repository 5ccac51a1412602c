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

void prefetch_two_lines(const void* start) {
    __builtin_prefetch(start);
    __builtin_prefetch(static_cast<const char*>(start) + 64);
    asm volatile("");  // Or the compiler finds that the caller does nothing, and deletes it.
}

unsigned port_below(unsigned count, unsigned port) {
    if (port < count) return port;
    throw std::invalid_argument(fmt::format("packet switch: there is no port {}", port));
}

}  // namespace

// The kernel's heap is slow, so it is told only of the next transfer to end.
struct packet_crossbar::agenda {
    explicit agenda(unsigned inputs) : ends(inputs), output_of(inputs) {}

    support::earliest ends;
    // What prefetching must know without a look at the modules, which are not yet in the cache.
    std::vector<unsigned> output_of;
    std::vector<const packet_queue*> queues;
    std::vector<const output_port*> ports;
    sc_core::sc_event next_end;
    event_link<packet_request> requests{"requests"};
    event_link<unsigned> releases{"releases"};  // Names the output.
};

packet_crossbar::packet_crossbar(const sc_module_name& name, const packet_switch_config& config)
    : sc_core::sc_channel(name),
      request_o("request_o", checked(config).outputs),
      release_o("release_o", config.outputs),
      rows_(config.inputs),
      ends_(config.inputs) {}

packet_crossbar::~packet_crossbar() = default;

void packet_crossbar::request(const packet_request& asking) {
    if (asking.head.output >= request_o.size())
        throw std::invalid_argument(fmt::format("{} has no output {}", name(), asking.head.output));
    if (agenda_) return agenda_->requests.write(asking);
    request_o[asking.head.output]->write(asking);
}

void packet_crossbar::connect(const packet_transfer& granted) {
    row& closed = rows_[granted.head.input];
    closed.transfer = granted;
    closed.connected = true;
    const sc_core::sc_time delay = lasting(granted.end - granted.start);
    if (!agenda_) return ends_[granted.head.input].notify(delay);
    if (granted.end < agenda_->ends.time()) agenda_->next_end.notify(delay);
    agenda_->output_of[granted.head.input] = granted.head.output;
    agenda_->ends.set(granted.head.input, granted.end);
}

const packet_transfer& packet_crossbar::release(unsigned input) {
    rows_[input].connected = false;
    const packet_transfer& done = rows_[input].transfer;
    if (agenda_) {
        agenda_->releases.write(done.head.output);
    } else {
        release_o[done.head.output]->write(input);
    }
    return done;
}

const sc_core::sc_event& packet_crossbar::end_event(unsigned input) const {
    return ends_.at(input);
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
    crossbar_ = crossbar.operator->();
    departures_ = departure_o.operator->();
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
        take(arrival);
    }
}

void packet_input::take(const packet& arrival) {
    if (!queue_->push(arrival)) {
        drop_o->write(arrival);
    } else if (queue_->size() == 1) {
        request();
    }
}

void packet_input::depart() {
    queue_->pop();
    departures_->write(crossbar_->release(port_));
    if (queue_->size() > 0) request();
}

void packet_input::request() {
    wanted_ = queue_->head().output;
    crossbar_->request({queue_->head(), present_tick()});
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

void packet_output::end_of_elaboration() {
    crossbar_ = crossbar.operator->();
}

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
        port_->serve(now, [&](const packet_transfer& granted) { crossbar_->connect(granted); });
    if (retry != 0) has_room_.notify(lasting(retry - now));
}

void packet_output::trace(sc_core::sc_trace_file* file) const {
    sc_trace(file, port_->free_planes(), fmt::format("{}.free_planes", name()));
}

packet_switch::packet_switch(const sc_module_name& name, const packet_switch_config& config)
    : sc_module(name),
      arrival_i("arrival_i", checked(config).inputs),
      crossbar_("crossbar", config) {
    crossbar_.agenda_ = std::make_unique<packet_crossbar::agenda>(config.inputs);
    SC_HAS_PROCESS(packet_switch);
    SC_METHOD(end_transfers);
    sensitive << crossbar_.agenda_->next_end;
    dont_initialize();
    SC_METHOD(arbitrate);
    sensitive << crossbar_.agenda_->requests << crossbar_.agenda_->releases;
    dont_initialize();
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
        crossbar_.agenda_->queues.push_back(&inputs_[port].queue());
    }
    for (unsigned port = 0; port < config.outputs; ++port) {
        crossbar_.request_o[port](no_requests_);
        crossbar_.release_o[port](no_releases_);
        outputs_[port].request_i(no_requests_);
        outputs_[port].release_i(no_releases_);
        outputs_[port].crossbar(crossbar_);
        crossbar_.agenda_->ports.push_back(outputs_[port].port_.get());
    }
}

void packet_switch::end_of_elaboration() {
    if (any_arrival_i.size() == 0) return;
    SC_HAS_PROCESS(packet_switch);
    SC_METHOD(accept);
    sensitive << any_arrival_i->default_event();
    dont_initialize();
}

void packet_switch::prefetch_input(unsigned port) const {
    __builtin_prefetch(&inputs_[port].queue_);
    __builtin_prefetch(&inputs_[port].crossbar_);
    prefetch_two_lines(crossbar_.agenda_->queues[port]);
    prefetch_two_lines(&crossbar_.rows_[port]);
}

void packet_switch::prefetch_output(unsigned port) const {
    __builtin_prefetch(&outputs_[port].port_);
    prefetch_two_lines(crossbar_.agenda_->ports[port]);
}

void packet_switch::expect(const packet& coming) const {
    if (coming.input < inputs_.size()) prefetch_input(coming.input);
    if (coming.output < outputs_.size()) prefetch_output(coming.output);
}

void packet_switch::accept() {
    for (const packet& arrival : any_arrival_i->read())
        inputs_[port_below(static_cast<unsigned>(inputs_.size()), arrival.input)].take(arrival);
}

void packet_switch::end_transfers() {
    packet_crossbar::agenda& due = *crossbar_.agenda_;
    const tick now = present_tick();
    while (due.ends.time() == now) {
        const unsigned input = due.ends.timer();
        due.ends.set(input, support::earliest::never);
        prefetch_input(due.ends.timer());
        inputs_[input].depart();
        prefetch_output(inputs_[input].wanted_);
    }
    if (due.ends.time() == support::earliest::never) return;
    prefetch_output(due.output_of[due.ends.timer()]);
    due.next_end.notify(lasting(due.ends.time() - now));
}

// What `packet_output::arbitrate` does, for all outputs at once.
void packet_switch::arbitrate() {
    for (const unsigned output : crossbar_.agenda_->releases.read()) {
        outputs_[output].port_->release(1);
        outputs_[output].serve();
    }
    const std::span<const packet_request> requests = crossbar_.agenda_->requests.read();
    for (const packet_request& asking : requests) outputs_[asking.head.output].serve();
    for (const packet_request& asking : requests)
        outputs_[asking.head.output].port_->request(asking);
    for (const packet_request& asking : requests) outputs_[asking.head.output].serve();
}

void packet_switch::trace(sc_core::sc_trace_file* file) const {
    for (const packet_input& each : inputs_) each.trace(file);
    crossbar_.trace(file);
    for (const packet_output& each : outputs_) each.trace(file);
}

}  // namespace crosspoint::rtl
