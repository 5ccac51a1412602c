#include "check/stimulus/campaign.hpp"

#include <algorithm>

#include "check/stimulus/shrink.hpp"
#include "check/stimulus/steady_sets.hpp"
#include "check/stimulus/stimulus.hpp"

namespace crosspoint::check {
namespace {

/// Each test of shares doubles the grants, from at least 2,048.
constexpr unsigned least_share_tests = 2;
constexpr unsigned most_share_tests = 7;
constexpr std::uint64_t steps_for_pairs_at_16_ports = 180'000;

class campaign {
public:
    campaign(const contract& terms, device& design, property_set properties,
             std::uint64_t random_steps, std::uint64_t seed)
        : terms_(terms),
          design_(design),
          bench_(terms, design, properties),
          budget_(random_steps),
          steady_budget_(std::max(budget_ / 4, std::min(budget_, steps_for_pairs_at_16_ports))),
          seed_(seed),
          random_(seed, "check campaign", 0) {
        if (terms.can_stall) hindrances_.push_back(hindrance::every_other_stalled);
        if (terms.can_pause) hindrances_.push_back(hindrance::all_paused);
        if (hindrances_.size() > 1) hindrances_.push_back(hindrance::random);
    }

    findings run() {
        hold_steady_sets();
        hold_rivals_longer();
        stand_amid_noise();
        bench_.take_tally();
        run_at_random();
        found_.matchings = bench_.take_tally();
        found_.longest_wait = bench_.waits().longest();
        return std::move(found_);
    }

private:
    [[nodiscard]] bool watches(property which) const { return bench_.watched()[index_of(which)]; }

    episode new_episode(requester_set steady, std::uint64_t noisy_steps, hindrance hindered) {
        return {.number = episodes_++,
                .steady = std::move(steady),
                .noisy_steps = noisy_steps,
                .hindered = hindered};
    }

    /// Runs until `done`, and then until those who wait at that moment are served.
    template <class Condition>
    void play(const episode& recipe, Condition done) {
        const property_set before = bench_.watched();
        stimulus source{terms_, recipe, seed_};
        bench_.power_up();
        while (!done() && bench_.watched().any()) {
            const step& next = source.next();
            found_.covered.resets += next.reset ? 1 : 0;
            bench_.apply(next);
        }
        const std::uint64_t end = bench_.waits().turn();
        while (watches(property::starvation_free) && bench_.waits().oldest_start() < end) {
            for (std::size_t i = 0; i <= terms_.requesters() / 256; ++i)
                bench_.apply(source.next());
        }
        found_.covered.steps += bench_.steps();
        for (std::size_t index = 0; index < before.size(); ++index) {
            if (before[index] && !bench_.watched()[index]) keep_failure(index, recipe);
        }
    }

    void play_steps(const episode& recipe, std::uint64_t steps) {
        play(recipe, [&] { return bench_.steps() >= steps; });
    }

    /// The episode's first `steps`. Where they are too many to keep, idle steps stand for the
    /// start.
    [[nodiscard]] sequence record(const episode& recipe, std::uint64_t steps,
                                  std::uint64_t idle_steps = 0) const {
        sequence recorded;
        const step idle{requester_set(terms_.requesters())};
        const std::size_t most = most_stretches(terms_);
        stimulus source{terms_, recipe, seed_};
        for (std::uint64_t i = 0; i < steps; ++i) {
            const step& next = source.next();
            append(recorded, i < idle_steps ? idle : next);
            if (recorded.size() <= most) continue;
            recorded = sequence();
            return record(recipe, steps, steps - most / 2);
        }
        return recorded;
    }

    void keep_failure(std::size_t index, const episode& recipe) {
        const std::uint64_t steps = bench_.failure(index)->steps;
        sequence failing = record(recipe, steps);
        const bool is_whole = steps <= most_stretches(terms_);
        const std::uint64_t budget = budget_ + 16 * std::min(steps, budget_ / 8 + 4096);
        const sequence small = shrink(std::move(failing), index, terms_, design_, budget);
        auto& kept = found_.failures[index];
        kept = replay(terms_, design_, property_set{}.set(index), small).failures[index];
        if (!kept) {
            kept = counterexample{*bench_.failure(index), small};
            kept->what.message += is_whole
                                      ? " (the design does not repeat this on the same stimulus)"
                                      : " (the sequence is too long to keep whole; the same --seed "
                                        "and --cycles repeat this)";
        }
        kept->steps_before_shrinking = steps;
    }

    void hold_steady_sets() {
        const steady_plan plan =
            plan_steady_sets(terms_, steady_budget_ / hindrances_.size(), seed_);
        found_.covered.steady_sets = plan.sets.size();
        found_.covered.exhaustive = plan.exhaustive;
        found_.covered.all_rival_pairs = plan.all_rival_pairs;
        // Where the sets are few, each is entered from many states.
        const std::size_t visits =
            std::clamp<std::size_t>(budget_ / 2000 / plan.sets.size(), 1, 32);
        for (std::size_t visit = 0; visit < visits; ++visit) {
            for (const requester_set& set : plan.sets) {
                for (const hindrance hindered : hindrances_) {
                    const episode recipe = new_episode(set, random_.below(12), hindered);
                    play_steps(recipe, recipe.noisy_steps + steps_to_hold(set, terms_));
                    if (!bench_.shares().has_rivals()) continue;
                    rivalries_.emplace_back(bench_.shares().imbalance(), recipe);
                    if (visit == 0 && hindered == hindrance::none) ++found_.covered.rival_sets;
                }
            }
        }
    }

    void hold_rivals_longer() {
        // The most rivals come first, whose small shares hide a bias from a short look.
        const auto crowded = std::max_element(
            rivalries_.begin(), rivalries_.end(), [](const auto& a, const auto& b) {
                return a.second.steady.count() < b.second.steady.count();
            });
        if (crowded != rivalries_.end()) crowded->first = 1e9;
        std::stable_sort(rivalries_.begin(), rivalries_.end(),
                         [](const auto& a, const auto& b) { return a.first > b.first; });
        const std::uint64_t stop = found_.covered.steps + steady_budget_ / 3;
        std::vector<std::pair<requester_set, hindrance>> tested;
        for (const auto& [imbalance, recipe] : rivalries_) {
            if (!watches(property::fair) || (found_.covered.steps > stop && tested.size() >= 8))
                break;
            const std::pair which{recipe.steady, recipe.hindered};
            if (std::find(tested.begin(), tested.end(), which) != tested.end()) continue;
            if (std::none_of(tested.begin(), tested.end(),
                             [&](const auto& each) { return each.first == which.first; })) {
                ++found_.covered.long_rival_sets;
            }
            tested.push_back(which);
            play(recipe, [&] { return shares_are_settled(); });
        }
    }

    [[nodiscard]] bool shares_are_settled() const {
        const share_monitor& shares = bench_.shares();
        const bool stuck =
            bench_.steps() > 32 * (terms_.latency_steps + 1) * (shares.grants() + 64);
        return stuck || !watches(property::fair) ||
               shares.tests() >= (shares.in_doubt() ? most_share_tests : least_share_tests);
    }

    void stand_amid_noise() {
        // Even a correct iSLIP can be starved by rivals that withdraw their requests in rhythm.
        const bool may_repeat = !terms_.is_scheduler || !terms_.requests_may_drop;
        const auto size = static_cast<std::uint32_t>(terms_.requesters());
        const std::uint64_t stop = found_.covered.steps + steady_budget_ / 6;
        while (watches(property::starvation_free) && found_.covered.steps < stop) {
            episode recipe = new_episode(requester_set(size).set(random_.below(size)),
                                         episode::for_ever, any_hindrance());
            if (may_repeat && recipe.number % 4 != 0) recipe.period = 2 + random_.below(5);
            play_steps(recipe, 64 + 4 * terms_.inputs);
        }
    }

    hindrance any_hindrance() {
        return hindrances_[random_.below(static_cast<std::uint32_t>(hindrances_.size()))];
    }

    void run_at_random() {
        const std::uint64_t before = found_.covered.steps;
        // The last run has no reset, so that counters and generators get far.
        for (const bool with_resets : {true, false}) {
            episode recipe = new_episode(requester_set(terms_.requesters()), episode::for_ever,
                                         hindrance::random);
            recipe.with_resets = with_resets;
            play_steps(recipe, with_resets ? budget_ / 8 : budget_ - budget_ / 8);
        }
        found_.covered.random_steps = found_.covered.steps - before;
    }

    const contract& terms_;
    device& design_;
    bench bench_;
    std::uint64_t budget_;
    std::uint64_t steady_budget_;
    std::uint64_t seed_;
    traffic::random_stream random_;
    std::vector<hindrance> hindrances_{hindrance::none};
    std::vector<std::pair<double, episode>> rivalries_;  ///< With the imbalance at first sight.
    std::uint64_t episodes_ = 0;
    findings found_;
};

}  // namespace

std::uint64_t default_random_steps(const contract& terms) {
    // A step costs about as much as it has request bits. Up to 16 by 16, all pairs must still fit.
    const std::uint64_t bits = terms.requesters();
    const std::uint64_t least =
        std::min(steps_for_pairs_at_16_ports, steps_for_pairs_at_16_ports * 256 / bits);
    return std::clamp<std::uint64_t>(std::max(least, 26'000'000 / bits), 2'000, 1'600'000);
}

findings run_campaign(const contract& terms, device& design, property_set properties,
                      std::uint64_t random_steps, std::uint64_t seed) {
    return campaign{terms, design, properties, random_steps, seed}.run();
}

findings replay(const contract& terms, device& design, property_set properties,
                const sequence& stimulus) {
    bench judge{terms, design, properties};
    judge.play(stimulus);
    findings found;
    for (std::size_t index = 0; index < properties.size(); ++index) {
        if (const auto& failure = judge.failure(index)) {
            found.failures[index] = counterexample{*failure, stimulus, steps_in(stimulus)};
        }
    }
    found.covered.steps = judge.steps();
    found.longest_wait = judge.waits().longest();
    found.matchings = judge.take_tally();
    return found;
}

}  // namespace crosspoint::check
