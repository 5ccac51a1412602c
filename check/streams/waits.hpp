#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "check/streams/diagnosis.hpp"
#include "check/streams/ledger.hpp"

namespace crosspoint::check::streams {

/// Measures how long each input's oldest beat is made to wait.
///
/// The beat *loses* to each packet of another input that leaves by its output, and that was
/// accepted no sooner than the beat was offered. So neither latency, stalls nor the contents of an
/// output queue count, and a round robin loses to each rival once. The beat is *passed over* in a
/// cycle in which its output idles and a packet leaves by another.
///
/// Nothing counts while the beat may be held up for a good reason: while another output is stalled
/// or inside a packet, which can block a shared stage, or while its own packet is still coming in.
class beat_waits {
public:
    beat_waits(const switch_terms& terms, const beat_ledger& ledger);

    void clear();
    /// At the end of a cycle. `served` has the beats that came out in it or, if the data does not
    /// name their inputs, those that were accepted.
    std::optional<violation> observe(std::uint64_t cycle, const stream_ports& ports,
                                     const std::vector<beat>& served);

    [[nodiscard]] std::uint64_t losses() const { return losses_; }
    [[nodiscard]] std::uint64_t longest() const { return longest_; }
    /// Whether a wait that began by the first cycle has grown since the second.
    [[nodiscard]] bool has_growing_wait(std::uint64_t begun_by, std::uint64_t grown_since) const;

private:
    struct wait {
        std::uint64_t serial = beat::never;
        std::uint64_t begun = 0, grown = 0;
        std::uint64_t lost = 0, passed_over = 0;
    };

    [[nodiscard]] const beat* waiting_at(unsigned input, const stream_ports& ports) const;
    [[nodiscard]] bool is_held_up(unsigned output, const stream_ports& ports) const;
    std::optional<violation> judge(const beat& waiting, std::uint64_t cycle,
                                   const stream_ports& ports);

    const switch_terms& terms_;
    const beat_ledger& ledger_;
    std::vector<wait> waits_;
    std::vector<unsigned> open_packets_;  ///< By output, as is the next.
    std::vector<const beat*> started_;
    std::uint64_t losses_ = 0;
    std::uint64_t longest_ = 0;
};

}  // namespace crosspoint::check::streams
