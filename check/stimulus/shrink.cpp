#include "check/stimulus/shrink.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "check/properties/bench.hpp"

namespace crosspoint::check {
namespace {

/// A pause counts, since it takes a clock cycle.
std::uint64_t cycles_in(const sequence& stimulus) {
    std::uint64_t cycles = 0;
    for (const stretch& each : stimulus) cycles += each.steps * (each.what.pause ? 2 : 1);
    return cycles;
}

class shrinker {
public:
    shrinker(sequence failing, std::size_t property_index, const contract& terms, device& design,
             std::uint64_t budget_steps, time_limit* limit)
        : best_(std::move(failing)),
          property_(property_index),
          terms_(terms),
          design_(design),
          budget_(budget_steps),
          limit_(limit) {}

    sequence run() {
        attempt(sequence{best_});
        keep_only_the_end();
        repeat_the_end();
        do {
            improved_ = false;
            simplify(0, best_.size());
            if (period_ > 0 && best_.size() > 8 * period_) {
                thin_the_rounds();
                continue;
            }
            remove_stretches();
            for (std::size_t i = 0; i < best_.size() && has_budget(); ++i) {
                shorten(i);
                simplify(i, i + 1);
            }
        } while (improved_ && has_budget());
        return std::move(best_);
    }

private:
    [[nodiscard]] bool has_budget() const { return spent_ < budget_; }

    /// Takes `candidate`, up to its failure, if it fails.
    bool attempt(const sequence& candidate) {
        if (!has_budget()) return false;
        bench judge{terms_, design_, property_set{}.set(property_)};
        judge.play(candidate, limit_);
        spent_ += judge.steps() + 16;
        if (limit_ != nullptr && limit_->is_up()) budget_ = 0;
        const std::optional<violation>& failure = judge.failure(property_);
        if (!failure) return false;
        failing_cycle_ = failure->cycle;
        best_.clear();
        std::uint64_t left = judge.steps();
        for (auto each = candidate.begin(); left > 0; ++each) {
            if (each->steps == 0) continue;
            const std::uint64_t steps = std::min(left, each->steps);
            append(best_, each->what, steps);
            left -= steps;
        }
        return improved_ = true;
    }

    // Most faults need only the last few steps. Those behind a counter need time to pass too, but
    // seldom any particular history.
    void keep_only_the_end() {
        const auto end_of_best = [&](std::size_t count) {
            return sequence(best_.end() - static_cast<std::ptrdiff_t>(count), best_.end());
        };
        for (std::size_t count = 1; count < best_.size(); count += 1 + count / 2) {
            if (attempt(end_of_best(count))) break;
        }
        const step idle{requester_set(terms_.requesters())};
        for (std::size_t count = 1; count < best_.size() / 2 && has_budget(); count *= 16) {
            const sequence end = end_of_best(count);
            // The counter may count cycles or steps, which pauses and resets set apart.
            const std::set fills{steps_in(best_) - steps_in(end),
                                 std::max(failing_cycle_ + 1, cycles_in(end)) - cycles_in(end)};
            for (const step& filler : {idle, step{~idle.wanted}}) {
                for (const std::uint64_t steps : fills) {
                    sequence candidate = end;
                    candidate.insert(candidate.begin(), {filler, steps});
                    if (attempt(candidate)) return;
                }
            }
        }
    }

    // A long failure is easier to follow as a few steps that repeat.
    void repeat_the_end() {
        constexpr std::size_t longest_period = 6;
        if (best_.size() < 8 * longest_period) return;
        for (std::size_t period = 2; period <= longest_period; ++period) {
            const sequence round(best_.end() - static_cast<std::ptrdiff_t>(period), best_.end());
            sequence candidate;
            while (candidate.size() < std::min(2 * best_.size(), most_stretches(terms_) - period)) {
                candidate.insert(candidate.end(), round.begin(), round.end());
            }
            if (!attempt(candidate)) continue;
            // Removing single stretches would only break the rhythm.
            if (best_.size() >= 8 * longest_period) period_ = period;
            return;
        }
    }

    /// Tries each request of the repeated steps alone.
    void thin_the_rounds() {
        for (std::size_t phase = 0; phase < std::min(period_, best_.size()); ++phase) {
            const std::vector<std::size_t> members = members_of(best_[phase].what.wanted);
            for (const std::size_t member : members) {
                const step round_step = best_[std::min(phase, best_.size() - 1)].what;
                attempt_edit(0, best_.size(), [&](step& each) {
                    if (each == round_step) each.wanted.reset(member);
                });
            }
        }
    }

    void remove_stretches() {
        for (std::size_t count = (best_.size() + 1) / 2; count > 0; count /= 2) {
            for (std::size_t first = 0; first + count <= best_.size() && has_budget();) {
                sequence candidate = best_;
                const auto from = candidate.begin() + static_cast<std::ptrdiff_t>(first);
                candidate.erase(from, from + static_cast<std::ptrdiff_t>(count));
                if (!attempt(candidate)) first += count;
            }
        }
    }

    // The last stretch is already as short as its failure allows.
    void shorten(std::size_t index) {
        for (std::uint64_t cut = best_[index].steps - 1; cut > 0 && index + 1 < best_.size();
             cut /= 2) {
            if (cut >= best_[index].steps) continue;
            sequence candidate = best_;
            candidate[index].steps -= cut;
            attempt(candidate);
        }
    }

    /// Tries `edit` on each step of the stretches [first, last), if that changes any.
    template <class Edit>
    void attempt_edit(std::size_t first, std::size_t last, Edit edit) {
        if (!has_budget()) return;
        sequence candidate = best_;
        bool changed = false;
        for (std::size_t i = first; i < std::min(last, best_.size()); ++i) {
            edit(candidate[i].what);
            changed = changed || candidate[i].what != best_[i].what;
        }
        if (changed) attempt(candidate);
    }

    void simplify(std::size_t first, std::size_t last) {
        attempt_edit(first, last, [](step& each) { each.stall = false; });
        attempt_edit(first, last, [](step& each) { each.pause = false; });
        if (terms_.has_last) {
            attempt_edit(first, last, [](step& each) { each.gap = false; });
            attempt_edit(first, last, [](step& each) { each.beats = 1; });
            attempt_edit(first, last, [](step& each) { each.more.clear(); });
        }
        if (terms_.data_bits > 0) attempt_edit(first, last, [](step& each) { each.data.clear(); });
        if (!terms_.varied.empty()) {
            attempt_edit(first, last, [](step& each) { each.varied.clear(); });
        }
        for (std::size_t i = 0; i < std::min<std::size_t>(terms_.varied.size(), 32); ++i) {
            attempt_edit(first, last, [&](step& each) {
                if (!each.varied.empty()) each.varied[i] = terms_.varied[i].rest;
            });
        }
        thin(first, last);
    }

    void thin(std::size_t first, std::size_t last) {
        requester_set present(terms_.requesters());
        for (std::size_t i = first; i < std::min(last, best_.size()); ++i) {
            present |= best_[i].what.wanted;
        }
        const std::vector<std::size_t> members = members_of(present);
        for (std::size_t count = members.size(); count > 0; count /= 2) {
            for (std::size_t at = 0; at < members.size(); at += count) {
                const auto gone =
                    std::span{members}.subspan(at, std::min(count, members.size() - at));
                attempt_edit(first, last, [&](step& each) {
                    for (const std::size_t member : gone) each.wanted.reset(member);
                });
            }
        }
    }

    sequence best_;
    std::size_t property_;
    const contract& terms_;
    device& design_;
    std::uint64_t budget_;
    time_limit* limit_;
    std::uint64_t spent_ = 0;
    std::uint64_t failing_cycle_ = 0;
    std::size_t period_ = 0;
    bool improved_ = false;
};

}  // namespace

sequence shrink(sequence failing, std::size_t property_index, const contract& terms, device& design,
                std::uint64_t budget_steps, time_limit* limit) {
    return shrinker{std::move(failing), property_index, terms, design, budget_steps, limit}.run();
}

}  // namespace crosspoint::check
