#pragma once

#include <memory>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/crosspoints/side_arbiters.hpp"
#include "rtl_models/links/credits.hpp"
#include "rtl_models/queues/cell_queues.hpp"

/// A crossbar with a small buffer at each crosspoint, behind virtual output queues.
///
/// A slot: arrivals join their VOQs, and credits that are due return. Each input moves one cell for
/// which it has a credit. Each output whose sink is ready then takes one from its crosspoints, so
/// the least delay is 0. The queue of input i and output j is number i × outputs + j on both sides.
namespace crosspoint::rtl {

struct buffered_crossbar_parameters {
    switch_size size;
    buffer_size buffer{};  ///< Of a VOQ, head included.
    bool refuses = false;  ///< Or else a full VOQ drops.
    std::uint32_t crosspoint_buffer = 1;
    unsigned round_trip = 1;
    arbiter_choice arbiters{};  ///< Their weights are those of the inputs, at each output.
    std::uint64_t seed = 1;
};

/// The VOQs, their credits, and the inputs' arbiters.
class crosspoint_inputs {
public:
    explicit crosspoint_inputs(const buffered_crossbar_parameters& given);

    void send(const cell_list& arrivals, cell_list& drops, cell_list& sent);
    /// With the cells that left their crosspoints in this slot.
    void return_credits(const cell_list& left);

    /// The cells that left their VOQs in the latest slot.
    [[nodiscard]] const cell_list& latest_sent() const { return latest_sent_; }
    [[nodiscard]] std::int32_t credits(std::size_t queue) const {
        return credits_.available(queue);
    }
    [[nodiscard]] inventory held() const { return queues_.held(); }
    [[nodiscard]] buffer_bank bank() const { return {&queues_, bids_.rows(), capacity_}; }
    void levels(const level_visitor& visit) const;
    void branch(std::uint64_t salt) { arbiters_.branch(salt); }

private:
    std::uint32_t capacity_;
    cell_queues queues_;
    credit_counters credits_;
    side_arbiters arbiters_;
    bit_matrix bids_;  // By input: the VOQs that have a cell and a credit.
    matching winners_;
    cell_list latest_sent_;
};

/// The crosspoints' buffers, and the outputs' arbiters. Credits alone keep them from overflowing.
class crosspoint_buffers {
public:
    explicit crosspoint_buffers(const buffered_crossbar_parameters& given);

    void serve(const cell_list& written, const readiness& ready, cell_list& departures);

    [[nodiscard]] std::uint32_t length(std::size_t queue) const { return queues_.size(queue); }
    [[nodiscard]] inventory held() const { return queues_.held(); }
    void levels(const level_visitor& visit) const;
    void branch(std::uint64_t salt) { arbiters_.branch(salt); }

private:
    const bit_matrix& bids_of_ready(const readiness& ready);

    cell_queues queues_;
    side_arbiters arbiters_;
    bit_matrix occupied_;  // By output.
    bit_matrix masked_;
    matching winners_;
};

/// The two blocks as an engine built them, for a look between slots.
struct crosspoint_probe {
    const crosspoint_inputs* inputs = nullptr;
    const crosspoint_buffers* buffers = nullptr;
};

circuit buffered_crossbar_circuit(const buffered_crossbar_parameters& given,
                                  const std::shared_ptr<crosspoint_probe>& probe);

}  // namespace crosspoint::rtl
