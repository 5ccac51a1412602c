#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <array>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "rtl_models/bits/port_mask.hpp"

/// Arbiters of one port. `choose` names one of the bidders, of which there is at least one, and
/// changes nothing. `commit` is called for a winner that counts. After reset, port 0 is first.
namespace crosspoint::rtl {

/// The bidder of greatest `weigh(port)`; `random_bits` pick uniformly among equals.
template <unsigned Words, class Weigh>
unsigned heaviest(const port_mask<Words>& bidders, Weigh weigh, std::uint64_t random_bits) {
    std::array<std::uint16_t, 64 * Words> tied;
    std::uint32_t ties = 0;
    std::uint32_t most = 0;
    bidders.for_each([&](unsigned port) {
        const std::uint32_t weight = weigh(port);
        ties &= std::uint32_t{weight > most} - 1;  // Without a branch, which would be a guess.
        most = std::max(most, weight);
        tied[ties] = static_cast<std::uint16_t>(port);
        ties += weight == most ? 1 : 0;
    });
    return tied[traffic::random_stream::uniform_below(random_bits, ties)];
}

/// The lowest port always wins.
struct fixed_priority_arbiter {
    template <class Mask>
    [[nodiscard]] static unsigned choose(const Mask& bidders) {
        return bidders.next_from(0);
    }
    static void commit(unsigned /*winner*/) {}
};

/// The winner goes last.
class round_robin_arbiter {
public:
    template <class Mask>
    [[nodiscard]] unsigned choose(const Mask& bidders) const {
        return bidders.next_from(pointer_);
    }
    void commit(unsigned winner) { pointer_ = winner + 1; }

private:
    unsigned pointer_ = 0;
};

/// The least recently served wins. Hardware keeps a bit for each pair of ports; that matrix is
/// always a total order, so a rank for each port says the same.
class matrix_arbiter {
public:
    explicit matrix_arbiter(unsigned ports) : ranks_(ports) {
        std::iota(ranks_.begin(), ranks_.end(), 0);
    }

    template <class Mask>
    [[nodiscard]] unsigned choose(const Mask& bidders) const {
        std::uint64_t least = ~std::uint64_t{0};
        bidders.for_each([&](unsigned port) { least = std::min(least, ranks_[port]); });
        return least % traffic::max_ports;
    }
    void commit(unsigned winner) { ranks_[winner] = ++turns_ * traffic::max_ports + winner; }

private:
    std::vector<std::uint64_t> ranks_;  ///< The turn of each port's last win, above its number.
    std::uint64_t turns_ = 0;
};

/// A winner stays first until it has had as many grants in a row as its weight, then goes last. It
/// forfeits the rest if another port wins meanwhile.
class weighted_round_robin_arbiter {
public:
    explicit weighted_round_robin_arbiter(std::vector<unsigned> weights)
        : weights_(std::make_shared<std::vector<unsigned>>(std::move(weights))) {}

    template <class Mask>
    [[nodiscard]] unsigned choose(const Mask& bidders) const {
        return bidders.next_from(pointer_);
    }
    void commit(unsigned winner) {
        used_ = winner == pointer_ ? used_ + 1 : 1;
        pointer_ = winner;
        if (used_ < (*weights_)[winner]) return;
        pointer_ = winner + 1;
        used_ = 0;
    }

private:
    std::shared_ptr<const std::vector<unsigned>> weights_;  ///< The same at every output.
    unsigned pointer_ = 0;
    unsigned used_ = 0;
};

}  // namespace crosspoint::rtl
