#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "check/prove/contest.hpp"

namespace crosspoint::check::prove {
namespace {

/// A design whose rivals drift further apart than this is fair by chance, if at all.
constexpr std::uint64_t most_rounds_ahead = 16;

/// If no rival ever gets more than some rounds ahead of another, their shares tend to those of
/// their weights. A win counts the other's weight, so that a round is the product of both.
class fairness_search {
public:
    fairness_search(session& proofs, const contest& rivals, replayer replay)
        : proofs_(proofs),
          rivals_(rivals),
          replay_(std::move(replay)),
          leader_(rivals.regs.any_member(rivals.wins.size())),
          trailer_(rivals.regs.any_member(rivals.wins.size())),
          steady_(rivals.are_steady_rivals(leader_, trailer_) & ~any(leader_ & trailer_)),
          too_far_(leads_by_more()) {}

    [[nodiscard]] net premise() const { return steady_ & any(rivals_.shares & leader_); }

    progress attempt() {
        if (takes_turns()) return proof_result{proof_outcome::proved, "rivals take turns"};
        while (true) {
            const reachability& found = proofs_.abc().ask(too_far_);
            if (found.never()) {
                return proof_result{
                    proof_outcome::proved,
                    fmt::format("no steady rival gets more than {} ahead of another",
                                rounds_ == 1 ? "one round" : fmt::format("{} rounds", rounds_))};
            }
            if (!found.reached()) return std::nullopt;
            if (replay_({found.path, start_of_rivalry(found.path)})) {
                return proof_result{proof_outcome::refuted,
                                    "found by the prover, and replayed in Verilator"};
            }
            if (rounds_ >= most_rounds_ahead) {
                return proof_result{
                    proof_outcome::unknown,
                    fmt::format("a rival can get {} rounds ahead, so the shares are equal at best "
                                "on average",
                                rounds_)};
            }
            rounds_ *= rounds_ == 1 ? 2 : rounds_;
            too_far_ = leads_by_more();
        }
    }

private:
    /// Turns give equal shares if a steady rival is there whenever anybody is served.
    [[nodiscard]] bool takes_turns() const {
        const net is_missing =
            steady_ & any(rivals_.wins) & ~any((rivals_.shares | rivals_.loses) & trailer_);
        return rivals_.out_of_turn && proofs_.abc().ask(*rivals_.out_of_turn).never() &&
               proofs_.abc().ask(is_missing).never();
    }

    [[nodiscard]] net leads_by_more() const {
        std::vector<unsigned> weights = rivals_.weights;
        weights.resize(leader_.size(), 1);
        const std::uint64_t heaviest = *std::max_element(weights.begin(), weights.end());
        const std::uint64_t limit = rounds_ * heaviest * heaviest;
        if (heaviest == 1) return leads_by_more_in_unary(limit);
        const std::size_t bits = std::bit_width(limit + heaviest) + 1;  // The top one is a sign.
        std::vector<word> gains;
        std::vector<word> losses;
        for (const std::uint64_t each : weights) {
            gains.push_back(constant(each, bits));
            losses.push_back(constant(-each, bits));
        }
        const word lead = rivals_.regs.bits(bits);
        const word gain = pick(trailer_, gains) & any(rivals_.shares & leader_);
        const word loss = pick(leader_, losses) & any(rivals_.shares & trailer_);
        word next = plus(plus(lead, gain), loss);
        next = next & (steady_ & ~next.back());
        rivals_.regs.keep(lead, next);
        return ~is_below(next, limit + 1);
    }

    [[nodiscard]] net leads_by_more_in_unary(std::uint64_t limit) const {
        const net leader_wins = any(rivals_.shares & leader_);
        const net trailer_wins = any(rivals_.shares & trailer_);
        const net gains = leader_wins & ~trailer_wins;
        const net loses = trailer_wins & ~leader_wins;
        const word more = rivals_.regs.bits(limit);  // Bit k: the lead is above k.
        for (std::size_t k = 0; k < limit; ++k) {
            const net below = k == 0 ? net{true} : more[k - 1];
            const net above = k + 1 == limit ? net{false} : more[k + 1];
            rivals_.regs.keep(more[k], steady_ & mux(gains, below, mux(loses, above, more[k])));
        }
        return steady_ & gains & more.back();
    }

    [[nodiscard]] std::size_t start_of_rivalry(const trace& path) const {
        playback played{proofs_.logic()};
        std::size_t start = 0;
        for (std::size_t step = 0; step + 1 < path.size(); ++step) {
            played.step(path[step]);
            if (!played[steady_]) start = step + 1;
        }
        return start;
    }

    session& proofs_;
    contest rivals_;
    replayer replay_;
    word leader_, trailer_;
    net steady_;
    std::uint64_t rounds_ = 1;
    net too_far_;
};

}  // namespace

void add_fairness_goal(session& proofs, const contest& rivals, replayer replay) {
    if (!proofs.is_open("fair")) return;
    const auto search = std::make_shared<fairness_search>(proofs, rivals, std::move(replay));
    proofs.add({"fair", search->premise(), "two steady rivals, of which one is served",
                [search](std::string& /*so_far*/) { return search->attempt(); }});
}

}  // namespace crosspoint::check::prove
