#include <crosspoint/rtl_models/tlm_switch.hpp>

#include <fmt/core.h>
#include <tlm_utils/peq_with_cb_and_phase.h>

#include <algorithm>
#include <deque>
#include <stdexcept>
#include <unordered_map>
#include <utility>
#include <vector>

#include "rtl_models/pins/address_map.hpp"
#include "rtl_models/pins/message_switch.hpp"

namespace crosspoint::rtl {
namespace {

using sc_core::sc_time;
using transaction = tlm::tlm_generic_payload;

struct transfer : message {
    transaction* payload = nullptr;
    std::uint64_t target_address = 0;
    /// A blocking call waits for this until its target is free, or it is lost. Null for others.
    sc_core::sc_event* resume = nullptr;
    bool owes_end_response = false;  ///< Its target began the response on the return path.
    /// Its blocking call was unwound, so `payload` and `resume` may be gone.
    bool is_abandoned = false;
};

using transfer_pointer = std::shared_ptr<transfer>;

}  // namespace

/// The base protocol on both sides of the switch (IEEE 1666, "Base protocol").
class tlm_interconnect::protocol {
public:
    class input_port final : public forward_path {
    public:
        input_port(protocol& owner, unsigned number) : owner_(owner), number_(number) {}

        void b_transport(transaction& payload, sc_time& delay) override {
            owner_.transport_blocking(number_, payload, delay);
        }
        tlm::tlm_sync_enum nb_transport_fw(transaction& payload, tlm::tlm_phase& phase,
                                           sc_time& delay) override {
            return owner_.hear_initiator(number_, payload, phase, delay);
        }
        bool get_direct_mem_ptr(transaction& /*payload*/, tlm::tlm_dmi& denied) override {
            denied.init();  // Covers all addresses.
            denied.allow_read_write();
            return false;
        }
        unsigned transport_dbg(transaction& payload) override { return owner_.debug(payload); }

        std::deque<transaction*> responses;  ///< The first is under way if `is_responding`.
        bool is_responding = false;

    private:
        protocol& owner_;
        unsigned number_;
    };

    class output_port final : public backward_path {
    public:
        explicit output_port(protocol& owner) : owner_(owner) {}

        tlm::tlm_sync_enum nb_transport_bw(transaction& payload, tlm::tlm_phase& phase,
                                           sc_time& delay) override {
            if (phase != tlm::END_REQ && phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
            owner_.events_.notify(payload, phase, delay);
            return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
        }
        void invalidate_direct_mem_ptr(sc_dt::uint64 /*from*/, sc_dt::uint64 /*to*/) override {}

        std::deque<transfer_pointer> requests;  ///< The first is under way if `is_requesting`.
        bool is_requesting = false;

    private:
        protocol& owner_;
    };

    protocol(tlm_interconnect& module, const switch_recipe& recipe, const tlm_options& options)
        : module_(module),
          options_(options),
          classes_(recipe.classes()),
          fabric_(recipe, module.name()),
          events_(this, &protocol::on_phase) {
        for (unsigned port = 0; port < recipe.inputs(); ++port) inputs.emplace_back(*this, port);
        for (unsigned port = 0; port < recipe.outputs(); ++port) outputs.emplace_back(*this);
    }

    void map(const address_region& region);
    void on_edge(bool reset_level);

    std::deque<input_port> inputs;
    std::deque<output_port> outputs;

private:
    void transport_blocking(unsigned input, transaction& payload, sc_time& delay);
    tlm::tlm_sync_enum hear_initiator(unsigned input, transaction& payload,
                                      const tlm::tlm_phase& phase, const sc_time& delay);
    unsigned debug(transaction& payload);

    bool route(transfer& routed) const;
    void on_phase(transaction& payload, const tlm::tlm_phase& phase);
    void request_next(unsigned output);
    void end_request(const transfer& accepted);
    void respond(const transfer& answered);
    void respond_next(unsigned input);

    tlm_interconnect& module_;
    tlm_options options_;
    unsigned classes_;
    address_map regions_;
    message_switch fabric_;
    // Every phase that is heard goes through this queue, which keeps its annotated delay.
    tlm_utils::peq_with_cb_and_phase<protocol> events_;
    std::unordered_map<const transaction*, transfer_pointer> unanswered_;  // Non-blocking ones.
};

void tlm_interconnect::protocol::map(const address_region& region) {
    const auto refuse = [&](const std::string& problem) {
        throw std::invalid_argument(
            fmt::format("{}: the region at {:#x} {}", module_.name(), region.base, problem));
    };
    if (region.size == 0 || region.size - 1 > ~region.base) {
        refuse("is empty, or ends past the last address");
    }
    if (region.output >= outputs.size()) refuse(fmt::format("has no output {}", region.output));
    if (region.of_class >= classes_) refuse(fmt::format("has no class {}", region.of_class));
    if (!regions_.add(region)) refuse("overlaps another");
}

// Sets the error itself if no region holds the transaction.
bool tlm_interconnect::protocol::route(transfer& routed) const {
    transaction& payload = *routed.payload;
    const unsigned bytes = payload.get_data_length();
    const unsigned width = payload.get_streaming_width();
    const address_region* const region =
        regions_.find(payload.get_address(), width == 0 ? bytes : std::min(bytes, width));
    if (region == nullptr) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        return false;
    }
    routed.output = region->output;
    routed.of_class = region->of_class;
    routed.cells = bytes == 0 ? 1 : (bytes - 1) / options_.cell_bytes + 1;
    routed.target_address = payload.get_address() - region->base + region->target_base;
    return true;
}

unsigned tlm_interconnect::protocol::debug(transaction& payload) {
    const address_region* const region = regions_.find(payload.get_address(), 0);
    if (region == nullptr) return 0;
    payload.set_address(payload.get_address() - region->base + region->target_base);
    return module_.target_at(region->output).transport_dbg(payload);
}

void tlm_interconnect::protocol::transport_blocking(unsigned input, transaction& payload,
                                                    sc_time& delay) {
    sc_core::sc_event resume;
    const auto call = std::make_shared<transfer>(transfer{{input}, &payload, 0, &resume});
    if (!route(*call)) return;
    // The zero wait puts a call that is made at a clock edge after that edge, in any process order.
    sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    fabric_.queue(call);
    try {
        sc_core::wait(resume);
        if (call->is_damaged) return;
        module_.target_at(call->output).b_transport(payload, delay);
        payload.set_dmi_allowed(false);
        sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    } catch (...) {
        // The caller's thread was reset or killed, or the target threw. Others still need the
        // output.
        call->is_abandoned = true;
        end_request(*call);
        throw;
    }
    end_request(*call);
}

tlm::tlm_sync_enum tlm_interconnect::protocol::hear_initiator(unsigned input, transaction& payload,
                                                              const tlm::tlm_phase& phase,
                                                              const sc_time& delay) {
    if (phase != tlm::BEGIN_REQ && phase != tlm::END_RESP) return tlm::TLM_ACCEPTED;
    if (phase == tlm::BEGIN_REQ) {
        if (payload.has_mm()) payload.acquire();
        unanswered_[&payload] = std::make_shared<transfer>(transfer{{input}, &payload});
    }
    events_.notify(payload, phase, delay);
    return phase == tlm::END_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
}

void tlm_interconnect::protocol::on_phase(transaction& payload, const tlm::tlm_phase& phase) {
    if (phase == tlm::END_RESP) {
        for (unsigned input = 0; input < inputs.size(); ++input) {
            input_port& port = inputs[input];
            if (!port.is_responding || port.responses.front() != &payload) continue;
            port.responses.pop_front();
            port.is_responding = false;
            if (payload.has_mm()) payload.release();
            return respond_next(input);
        }
        return;
    }
    const auto found = unanswered_.find(&payload);
    if (found == unanswered_.end()) return;  // An END_REQ that its BEGIN_RESP has overtaken.
    const transfer_pointer known = found->second;
    if (phase == tlm::BEGIN_REQ) return route(*known) ? fabric_.queue(known) : respond(*known);
    if (phase == tlm::BEGIN_RESP) {
        if (known->owes_end_response) {
            tlm::tlm_phase end = tlm::END_RESP;
            sc_time delay;
            module_.target_at(known->output).nb_transport_fw(payload, end, delay);
        }
        respond(*known);
    }
    end_request(*known);
}

void tlm_interconnect::protocol::on_edge(bool reset_level) {
    std::vector<bool> stalled;
    for (const output_port& port : outputs) stalled.push_back(port.requests.size() > 1);
    const message_switch::news told =
        reset_level != options_.reset_active_low ? fabric_.reset() : fabric_.run_slot(stalled);

    for (const message_switch::pointer& each : told.entered) {
        const auto& entered = static_cast<const transfer&>(*each);
        if (entered.resume != nullptr) continue;
        tlm::tlm_phase phase = tlm::END_REQ;
        sc_time delay;
        module_.initiator_at(entered.input).nb_transport_bw(*entered.payload, phase, delay);
    }
    for (const message_switch::pointer& each : told.lost) {
        auto& lost = static_cast<transfer&>(*each);
        if (lost.is_abandoned) continue;
        lost.is_damaged = true;
        lost.payload->set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
        lost.resume != nullptr ? lost.resume->notify(sc_core::SC_ZERO_TIME) : respond(lost);
    }
    for (const message_switch::pointer& each : told.arrived) {
        outputs[each->output].requests.push_back(std::static_pointer_cast<transfer>(each));
        request_next(each->output);
    }
}

void tlm_interconnect::protocol::request_next(unsigned output) {
    output_port& port = outputs[output];
    if (port.is_requesting) return;
    while (!port.requests.empty() && port.requests.front()->is_abandoned) port.requests.pop_front();
    if (port.requests.empty()) return;
    port.is_requesting = true;
    transfer& next = *port.requests.front();
    next.payload->set_address(next.target_address);
    if (next.resume != nullptr) return next.resume->notify(sc_core::SC_ZERO_TIME);

    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_time delay;
    const tlm::tlm_sync_enum answer =
        module_.target_at(output).nb_transport_fw(*next.payload, phase, delay);
    if (answer == tlm::TLM_ACCEPTED) return;
    if (answer == tlm::TLM_COMPLETED) phase = tlm::BEGIN_RESP;
    next.owes_end_response = answer == tlm::TLM_UPDATED && phase == tlm::BEGIN_RESP;
    events_.notify(*next.payload, phase, delay);
}

// A BEGIN_RESP implies the END_REQ, which may or may not have come before it.
void tlm_interconnect::protocol::end_request(const transfer& accepted) {
    output_port& port = outputs[accepted.output];
    if (!port.is_requesting || port.requests.front().get() != &accepted) return;
    const unsigned output = accepted.output;
    port.requests.pop_front();
    port.is_requesting = false;
    request_next(output);
}

void tlm_interconnect::protocol::respond(const transfer& answered) {
    const unsigned input = answered.input;
    transaction* const payload = answered.payload;
    payload->set_dmi_allowed(false);
    unanswered_.erase(payload);
    inputs[input].responses.push_back(payload);
    respond_next(input);
}

void tlm_interconnect::protocol::respond_next(unsigned input) {
    input_port& port = inputs[input];
    if (port.is_responding || port.responses.empty()) return;
    port.is_responding = true;
    transaction& payload = *port.responses.front();
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_time delay;
    if (module_.initiator_at(input).nb_transport_bw(payload, phase, delay) != tlm::TLM_ACCEPTED) {
        events_.notify(payload, tlm::END_RESP, delay);
    }
}

tlm_interconnect::tlm_interconnect(const sc_core::sc_module_name& name, const switch_recipe& recipe,
                                   const tlm_options& options, unsigned socket_bits)
    : clocked_module(name) {
    tlm_options resolved = options;
    if (resolved.cell_bytes == 0) resolved.cell_bytes = (socket_bits + 7) / 8;
    protocol_ = std::make_unique<protocol>(*this, recipe, resolved);
    react_to_clock();
}

tlm_interconnect::~tlm_interconnect() = default;

void tlm_interconnect::map(const address_region& region) {
    protocol_->map(region);
}

tlm_interconnect::forward_path& tlm_interconnect::entry_of(unsigned input) {
    return protocol_->inputs[input];
}

tlm_interconnect::backward_path& tlm_interconnect::return_of(unsigned output) {
    return protocol_->outputs[output];
}

void tlm_interconnect::on_edge(bool reset_level) {
    protocol_->on_edge(reset_level);
}

}  // namespace crosspoint::rtl
