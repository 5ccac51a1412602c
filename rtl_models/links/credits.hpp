#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/links/readiness.hpp"

namespace crosspoint::rtl {

/// The senders' count of the free places in some queues. A credit that is given back in slot t can
/// be taken from slot t + `round_trip` on, so one flow carries min(1, credits / round trip).
class credit_counters {
public:
    /// Throws std::invalid_argument for a round trip of 0.
    credit_counters(std::size_t queues, std::uint32_t credits, unsigned round_trip);

    /// Starts a slot. Returns the queue of each credit that came back; the list lasts for the slot.
    const traffic::slot_list<std::uint32_t>& next_slot();

    /// Below zero where cells were let in on the strength of a departure in the same slot.
    [[nodiscard]] std::int32_t available(std::size_t queue) const { return available_[queue]; }
    void take(std::size_t queue) { --available_[queue]; }
    void give_back(std::size_t queue) {
        on_the_way_[now_].push_back(static_cast<std::uint32_t>(queue));
    }

private:
    std::vector<std::int32_t> available_;
    std::vector<traffic::slot_list<std::uint32_t>> on_the_way_;  // A ring of round trip + 1 slots.
    std::size_t now_ = 0;
};

/// Which queue a cell joins, and how much room that queue has.
struct credit_terms {
    switch_size size;
    /// Whether each input has queues of its own. If not, inputs take their turns in random order.
    bool by_input = true;
    unsigned queues = 1;   ///< Of an input, or of all; each is for as many adjacent outputs.
    unsigned classes = 1;  ///< Each class has queues of its own.
    std::uint32_t credits = 1;
    /// Cells beyond those for an output whose sink is ready, since as many leave in the same slot.
    unsigned channels = 0;
    unsigned round_trip = 1;
    std::uint64_t seed = 1;
};

/// The admission policy that refuses: a block in front of any buffer, which lets a cell through
/// only for a credit. Of an input's offers it takes the first cell that has one, and of a
/// multicast cell the copies that have one.
///
/// A slot: `admit` at its start, then `give_back` with the cells that left the buffer.
class credit_gate {
public:
    explicit credit_gate(const credit_terms& terms);

    /// The offers of one input are side by side. Both lists keep the order of the offers.
    void admit(const cell_list& offers, const readiness& ready, cell_list& entered,
               cell_list& refused);
    void give_back(const cell_list& left);

    void branch(std::uint64_t salt) { order_stream_.branch(salt); }

private:
    [[nodiscard]] std::size_t queue_of(cell header) const;
    void admit_from_one_input(const cell_list& offers, std::uint32_t first, const readiness& ready);

    credit_terms terms_;
    std::vector<std::uint16_t> queue_of_output_;
    credit_counters counters_;
    traffic::random_stream order_stream_;
    std::vector<std::uint32_t> turns_;  // The first offer of each input.
    std::vector<std::uint8_t> is_taken_;
};

}  // namespace crosspoint::rtl
