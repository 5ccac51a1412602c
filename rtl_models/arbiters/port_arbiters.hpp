#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

/// Arbiters of one port. `choose` names one of the bidders and changes nothing; there is at least
/// one bid, and they come in rising order of port. `commit` is called for a winner that counts.
/// All of them put port 0 first after reset.
namespace crosspoint::rtl {

struct bid {
    unsigned port = 0;
    std::uint64_t weight = 0;
};

using bids = std::span<const bid>;

/// The first bidder from `start` on, wrapping around.
inline unsigned first_from(bids offers, unsigned start) {
    const auto found =
        std::find_if(offers.begin(), offers.end(), [&](bid each) { return each.port >= start; });
    return (found != offers.end() ? *found : offers.front()).port;
}

/// The greatest weight; `random_bits` pick uniformly among equals.
inline unsigned heaviest(bids offers, std::uint64_t random_bits) {
    std::uint64_t most = 0;
    std::uint32_t ties = 0;
    for (const bid each : offers) {
        if (each.weight > most) ties = 0;
        most = std::max(most, each.weight);
        ties += each.weight == most ? 1 : 0;
    }
    std::uint32_t skip = traffic::random_stream::uniform_below(random_bits, ties);
    return std::find_if(offers.begin(), offers.end(),
                        [&](bid each) { return each.weight == most && skip-- == 0; })
        ->port;
}

/// The lowest port always wins.
struct fixed_priority_arbiter {
    [[nodiscard]] static unsigned choose(bids offers) { return offers.front().port; }
    static void commit(unsigned /*winner*/) {}
};

/// The winner goes last.
class round_robin_arbiter {
public:
    [[nodiscard]] unsigned choose(bids offers) const { return first_from(offers, pointer_); }
    void commit(unsigned winner) { pointer_ = winner + 1; }

private:
    unsigned pointer_ = 0;
};

/// The least recently served wins. Hardware keeps a bit for each pair of ports; that matrix is
/// always a total order, so a rank for each port says the same.
class matrix_arbiter {
public:
    explicit matrix_arbiter(unsigned ports) : ranks_(ports), next_rank_(ports) {
        std::iota(ranks_.begin(), ranks_.end(), 0);
    }

    [[nodiscard]] unsigned choose(bids offers) const {
        return std::min_element(offers.begin(), offers.end(),
                                [&](bid a, bid b) { return ranks_[a.port] < ranks_[b.port]; })
            ->port;
    }
    void commit(unsigned winner) { ranks_[winner] = next_rank_++; }

private:
    std::vector<std::uint64_t> ranks_;
    std::uint64_t next_rank_;
};

/// A winner stays first until it has had as many grants in a row as its weight, then goes last. It
/// forfeits the rest if another port wins meanwhile.
class weighted_round_robin_arbiter {
public:
    explicit weighted_round_robin_arbiter(std::vector<unsigned> weights)
        : weights_(std::move(weights)) {}

    [[nodiscard]] unsigned choose(bids offers) const { return first_from(offers, pointer_); }
    void commit(unsigned winner) {
        used_ = winner == pointer_ ? used_ + 1 : 1;
        pointer_ = winner;
        if (used_ < weights_[winner]) return;
        pointer_ = winner + 1;
        used_ = 0;
    }

private:
    std::vector<unsigned> weights_;
    unsigned pointer_ = 0;
    unsigned used_ = 0;
};

}  // namespace crosspoint::rtl
