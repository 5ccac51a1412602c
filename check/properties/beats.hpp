#pragma once

#include <span>
#include <vector>

#include "check/sequence.hpp"

namespace crosspoint::check {

/// What requests carry: a `last` bit and a word, which both stay while the request waits. A port
/// that does not ask shows other values in every step. Also passes on the inputs that vary.
class beats {
public:
    explicit beats(const contract& terms);

    /// Whether the design has any such input.
    [[nodiscard]] bool exist() const { return exist_; }
    /// Whether the lowest bits of each word name its port, so that a buffer's output can be traced.
    [[nodiscard]] bool are_tagged() const { return tag_bits_ > 0; }

    void clear();
    void show(const step& stimulus, const requester_set& request);
    void take(const requester_set& served);

    [[nodiscard]] const designs::side_inputs& pins() const { return pins_; }
    /// The word of that port on the pins, `steps_ago` steps before this one: at most the latency.
    [[nodiscard]] std::span<const std::uint64_t> word_of(std::size_t port,
                                                         std::size_t steps_ago = 0) const;
    [[nodiscard]] const requester_set& inside_packets() const { return inside_; }

private:
    void draw_word(std::size_t port);

    const contract& terms_;
    bool exist_;
    unsigned tag_bits_ = 0;
    designs::side_inputs pins_;
    std::vector<std::vector<std::uint64_t>> earlier_data_;  ///< The latest first.
    requester_set waiting_, inside_;
    std::vector<std::uint64_t> sent_;  ///< Beats of each port's present packet.
    std::uint64_t draws_ = 0;
};

}  // namespace crosspoint::check
