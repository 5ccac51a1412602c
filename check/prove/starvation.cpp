#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "check/prove/contest.hpp"

namespace crosspoint::check::prove {
namespace {

constexpr const char* starvation_free = "starvation-free";

class starvation_search {
public:
    starvation_search(session& proofs, const contest& rivals, wait_evidence evidence)
        : proofs_(proofs),
          rivals_(rivals),
          evidence_(std::move(evidence)),
          victim_(rivals.regs.any_member(rivals.waits.size())),
          waits_(of_victim(rivals.waits)) {
        watch_for_a_loop();
    }

    progress attempt(std::string& so_far) {
        if (proofs_.report().at(starvation_free).outcome == tb::verdict::fail) {
            return find_a_loop().value_or(proof_result{});
        }
        if (rivals_.out_of_turn && proofs_.abc().ask(*rivals_.out_of_turn).never()) {
            bound_ = std::min<std::uint64_t>(bound_, victim_.size() - 1);
            try_to_reach_the_bound();
        } else if (progress endless = find_a_loop()) {
            return endless;
        }
        if (progress failure = find_worst_wait()) return failure;
        if (bound_ > rivals_.max_wait) {
            so_far = fmt::format("the worst wait is at least {}", evidence_.longest);
            return std::nullopt;
        }
        if (progress failure = bound_idling()) return failure;
        if (!idling_is_bounded_) return find_a_loop();
        return proved();
    }

private:
    [[nodiscard]] net of_victim(const word& each) const { return any(each & victim_); }

    /// Liveness as safety (Biere, Artho and Schuppan): guess the state in which a loop starts, and
    /// see it come back after steps that starve the victim.
    void watch_for_a_loop() {
        circuit& logic = rivals_.regs.logic();
        const net loses = any(rivals_.loses);
        word state;
        for (const std::uint32_t node :
             logic.cone_of({waits_, loses, any(rivals_.idles), any(rivals_.stops_idling)})) {
            if (logic.nodes()[node].is == circuit::kind::reg) state.emplace_back(&logic, 2 * node);
        }
        const memory& regs = rivals_.regs;
        const net was_in_loop = regs.bit();
        in_loop_ = was_in_loop | logic.input();
        regs.keep(was_in_loop, in_loop_);
        const word start = regs.bits(state.size());
        regs.keep(start, mux(was_in_loop, start, state));
        const auto has_had = [&](net event) {
            const net held = regs.bit();
            regs.keep(held, held | (in_loop_ & event));
            return held;
        };
        const net has_lost = has_had(of_victim(rivals_.loses));
        const net has_idled = has_had(of_victim(rivals_.idles));
        const net starves = (has_lost & ~has_had(~waits_)) |
                            (has_idled & ~has_had(of_victim(rivals_.stops_idling)));
        loop_closes_ = starves & same(state, start);
    }

    progress find_a_loop() {
        const reachability& found = proofs_.abc().ask(loop_closes_, model_checker::aim::find_path);
        if (!found.reached()) return std::nullopt;
        witness lasso{sparser(proofs_.logic(), loop_closes_, found.path)};
        lasso.path.pop_back();  // It only shows that the state is back.
        playback played{proofs_.logic()};
        std::size_t start = 0;
        for (std::size_t step = 0; step < lasso.path.size(); ++step) {
            played.step(lasso.path[step]);
            if (!played[in_loop_] || played[rivals_.regs.reset()]) start = step + 1;
        }
        lasso.loop_start = start;
        const std::size_t length = lasso.path.size() - start;
        proof_result result = proofs_.refutation(
            lasso, evidence_.replay,
            fmt::format("a request starves for ever, in a loop of {} after {}",
                        length == 1 ? "one step" : fmt::format("{} steps", length), start));
        if (result.outcome == proof_outcome::refuted) {
            result.json = fmt::format(R"({{"loop": {{"start": {}, "steps": {}}}}})", start, length);
        }
        return result;
    }

    const reachability& can_lose_more_than(std::uint64_t mark, std::size_t requester) {
        const auto [longer, is_new] = longer_waits_.try_emplace({requester, mark});
        if (is_new) {
            longer->second =
                rivals_.regs.exceeds(rivals_.loses[requester], ~rivals_.waits[requester], mark);
        }
        return proofs_.abc().ask(longer->second, model_checker::aim::find_limit);
    }

    void try_to_reach_the_bound() {
        if (evidence_.longest >= bound_ || bound_ > rivals_.max_wait) return;
        const reachability& found = can_lose_more_than(bound_ - 1, victim_.size() - 1);
        if (found.reached())
            evidence_.longest = std::max(evidence_.longest, evidence_.measure(found.path));
    }

    /// One requester at a time, which is many times as quick as a symbolic one. A requester that
    /// can wait longer than any so far raises the mark, which those before it are then below.
    progress find_worst_wait() {
        while (evidence_.longest < bound_) {
            if (settled_ == victim_.size()) {
                bound_ = evidence_.longest;
                break;
            }
            const std::uint64_t mark = evidence_.longest;
            const reachability& found = can_lose_more_than(mark, settled_);
            if (found.never()) {
                ++settled_;
                continue;
            }
            if (!found.reached()) break;
            evidence_.longest = std::max(mark, evidence_.measure(found.path));
            if (evidence_.longest == mark || evidence_.longest > rivals_.max_wait) {
                return proofs_.refutation({found.path}, evidence_.replay,
                                          "found by the prover, and replayed in Verilator");
            }
        }
        return std::nullopt;
    }

    progress bound_idling() {
        while (!idling_is_bounded_) {
            if (!idles_longer_) {
                idles_longer_ = rivals_.regs.exceeds(of_victim(rivals_.idles),
                                                     of_victim(rivals_.stops_idling), idle_mark_);
            }
            const reachability& found = proofs_.abc().ask(*idles_longer_);
            idling_is_bounded_ = found.never();
            if (!found.reached()) break;
            if (idle_mark_ == rivals_.idle_limit) {
                return proofs_.never(*idles_longer_, "", evidence_.replay);
            }
            if (idle_mark_ > victim_.size() + 8) {
                if (progress endless = find_a_loop()) return endless;
            }
            idle_mark_ = std::min(4 * idle_mark_ + 2, rivals_.idle_limit);
            idles_longer_.reset();
        }
        return std::nullopt;
    }

    [[nodiscard]] proof_result proved() const {
        if (evidence_.longest == bound_) {
            return {proof_outcome::proved, fmt::format("the worst wait is exactly {}", bound_),
                    fmt::format(R"({{"worst_wait": {0}, "wait_bound": {0}}})", bound_)};
        }
        return {proof_outcome::proved,
                fmt::format("the worst wait is from {} to {}", evidence_.longest, bound_),
                fmt::format(R"({{"wait_bound": {}}})", bound_)};
    }

    session& proofs_;
    contest rivals_;
    wait_evidence evidence_;
    word victim_;  ///< Any one requester.
    net waits_, in_loop_, loop_closes_;
    std::optional<net> idles_longer_;
    std::map<std::pair<std::size_t, std::uint64_t>, net> longer_waits_;  ///< By requester and mark.
    std::size_t settled_ = 0;  ///< The requesters that cannot pass the longest wait.
    std::uint64_t bound_ = ~std::uint64_t{0};
    std::uint64_t idle_mark_ = 0;
    bool idling_is_bounded_ = false;
};

}  // namespace

void contest::watch_turns() {
    if (!has_one_output || !weights.empty()) return;
    const word victim = regs.any_member(wins.size());
    const net rival_wins = any(wins & regs.any_member(wins.size()));
    out_of_turn =
        regs.exceeds(rival_wins & any(loses & victim), any(wins) & ~any(waits & victim), 1);
}

void add_starvation_goal(session& proofs, const contest& rivals, wait_evidence evidence) {
    if (!proofs.is_open(starvation_free)) return;
    const auto search = std::make_shared<starvation_search>(proofs, rivals, std::move(evidence));
    proofs.add({starvation_free, any(rivals.wins), "a request that is served",
                [search](std::string& so_far) { return search->attempt(so_far); }});
}

}  // namespace crosspoint::check::prove
