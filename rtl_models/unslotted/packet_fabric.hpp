#pragma once

#include <span>
#include <vector>

#include "rtl_models/unslotted/output_port.hpp"
#include "rtl_models/unslotted/packet_queue.hpp"
#include "support/earliest.hpp"

namespace crosspoint::rtl {

/// The whole unslotted switch for the fast engine: the blocks of its modules, called in their
/// order. Call `finish` at `next_event`, before that tick's arrivals; `offer` each of a tick's
/// arrivals, and then `settle`.
class packet_fabric {
public:
    explicit packet_fabric(const packet_switch_config& config)
        : transfers_(checked(config).inputs),
          new_heads_(config.inputs + 1),
          input_count_(config.inputs),
          has_output_buffers_(config.output_buffer.has_value()),
          timers_(config.inputs + (has_output_buffers_ ? config.outputs : 0)) {
        for (unsigned port = 0; port < config.inputs; ++port) inputs_.emplace_back(config, port);
        for (unsigned port = 0; port < config.outputs; ++port) outputs_.emplace_back(config, port);
    }

    [[nodiscard]] tick next_event() const { return timers_.time(); }

    /// Ends the transfers of `next_event`. Their planes go first to heads that were already
    /// blocked.
    template <class Departed>
    void finish(const Departed& departed) {
        const tick now = next_event();
        do {
            const unsigned timer = timers_.timer();
            timers_.set(timer, support::earliest::never);
            if (timer >= input_count_) {
                serve(timer - input_count_, now);
                continue;
            }
            const packet_transfer& done = transfers_[timer];
            inputs_[timer].pop();
            note_head(timer, inputs_[timer].size() > 0);
            outputs_[done.head.output].release(1);
            serve(done.head.output, now);
            departed(done);
        } while (timers_.time() == now);
        settle(now);
    }

    /// False if the packet is lost.
    bool offer(const packet& arrival) {
        packet_queue& queue = inputs_[arrival.input];
        if (!queue.push(arrival)) return false;
        note_head(arrival.input, queue.size() == 1);
        return true;
    }

    /// The new heads of this tick compete for the planes that are still free.
    [[gnu::always_inline]] void settle(tick now) {
        if (new_head_count_ == 0) return;
        const packet& head = inputs_[new_heads_.front()].head();
        output_port& output = outputs_[head.output];
        if (new_head_count_ > 1 || has_output_buffers_) [[unlikely]] {
            compete(now);
        } else if (output.free_planes() > 0) {
            connect(output.admit(head, now, now));
        } else {
            output.block({head, now});
        }
        new_head_count_ = 0;
    }

    [[nodiscard]] packet_inventory held() const {
        packet_inventory sum;
        for (const packet_queue& queue : inputs_) queue.count_into(sum);
        return sum;
    }

private:
    void note_head(unsigned input, bool is_new) {
        new_heads_[new_head_count_] = input;
        new_head_count_ += is_new ? 1 : 0;
    }

    [[gnu::noinline]] void compete(tick now) {
        const std::span<const unsigned> heads(new_heads_.data(), new_head_count_);
        for (const unsigned input : heads) {
            const packet& head = inputs_[input].head();
            outputs_[head.output].request({head, now});
        }
        for (const unsigned input : heads) serve(inputs_[input].head().output, now);
    }

    void connect(const packet_transfer& granted) {
        transfers_[granted.head.input] = granted;
        timers_.set(granted.head.input, granted.end);
    }

    void serve(unsigned output, tick now) {
        const tick retry = outputs_[output].serve(
            now, [this](const packet_transfer& granted) { connect(granted); });
        if (retry != 0) timers_.set(input_count_ + output, retry);
    }

    std::vector<packet_queue> inputs_;
    std::vector<output_port> outputs_;
    std::vector<packet_transfer> transfers_;  // By input.
    std::vector<unsigned> new_heads_;
    std::size_t new_head_count_ = 0;
    unsigned input_count_;
    bool has_output_buffers_;
    support::earliest timers_;  // An input's transfer ends; then, an output has room again.
};

}  // namespace crosspoint::rtl
