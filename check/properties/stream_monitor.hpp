#pragma once

#include <deque>

#include "check/properties/handshake.hpp"
#include "check/properties/scorecard.hpp"

namespace crosspoint::check {

/// Judges what leaves an arbiter: `data-intact`, `packets-whole`, and `grant-held` of an offer.
///
/// Many arbiters gate their grant with ready, so that a stall shows no grant but only an offer: a
/// valid bit, perhaps with an index or a word. The ports that it may be for are then narrowed down
/// by all that is shown, and the one that is served in the end must be among them.
class stream_monitor {
public:
    stream_monitor(const contract& terms, const handshake& step, scorecard& card);

    void clear();
    void observe(const answer& shown);

private:
    struct stored_word {
        std::uint64_t number;  ///< In the order of acceptance.
        std::vector<std::uint64_t> word;
        bool is_last;
    };

    void check_offer(const answer& shown);
    void note_offer(const answer& shown);
    void check_words(const answer& shown);
    void check_buffer(const answer& shown);
    void check_packet(std::size_t port, std::size_t owner);

    const contract& terms_;
    const handshake& step_;
    scorecard& card_;
    std::optional<answer> offer_;  ///< That of the step before, if it was not taken.
    requester_set on_offer_;
    std::vector<std::deque<stored_word>> stored_;  ///< By port.
    std::uint64_t accepted_ = 0, delivered_ = 0;
    std::size_t leaving_packet_ = requester_set::npos;
};

}  // namespace crosspoint::check
