#include "check/stimulus/campaign.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "check/stimulus/shrink.hpp"
#include "check/stimulus/steady_sets.hpp"
#include "check/stimulus/stimulus.hpp"

namespace crosspoint::check {
namespace {

/// Each test of shares doubles the grants, from at least 2,048.
constexpr unsigned least_share_tests = 2;
constexpr unsigned most_share_tests = 7;
constexpr std::size_t most_rivals_in_bursts = 16;
constexpr std::uint64_t steps_for_pairs_at_16_ports = 180'000;

/// Shrinking a counterexample of more steps times request bits than this would take minutes.
constexpr std::uint64_t most_bits_to_shrink = 1'000'000'000;

/// An episode in which a wait had not ended after a while. At a large size it may take minutes to
/// see it pass the limit, so the sparsest and thus quickest of several is followed first.
struct suspect {
    episode recipe;
    std::uint64_t steps;
};

class campaign {
public:
    campaign(const contract& terms, device& design, property_set properties,
             std::uint64_t random_steps, std::uint64_t seed, time_limit& limit)
        : terms_(terms),
          design_(design),
          bench_(terms, design, properties),
          budget_(random_steps),
          steady_budget_(std::max(budget_ / 4, std::min(budget_, steps_for_pairs_at_16_ports))),
          patience_(std::max<std::uint64_t>(16 * (terms.inputs + terms.outputs),
                                            4'000'000 / terms.requesters())),
          seed_(seed),
          limit_(limit),
          random_(seed, "check campaign", 0) {
        if (terms.can_stall) hindrances_.push_back(hindrance::every_other_stalled);
        if (terms.can_pause) hindrances_.push_back(hindrance::all_paused);
        if (hindrances_.size() > 1) hindrances_.push_back(hindrance::random);
    }

    findings run() {
        stage("steady requests", &campaign::hold_steady_sets);
        stage("shares of steady rivals", &campaign::hold_rivals_longer);
        stage("shares of rivals in bursts", &campaign::disturb_rivals);
        stage("standing requests", &campaign::stand_amid_noise);
        stage("requests in rhythm", &campaign::stand_amid_rhythms);
        bench_.take_tally();
        stage("random requests", &campaign::run_at_random);
        found_.matchings = bench_.take_tally();
        found_.only_waits_are_open = !limit_.is_up();
        while (!suspects_.empty() && !limit_.is_up()) pursue_a_suspect();
        if (limit_.is_up()) found_.cut_short = limit_.stage();
        found_.longest_wait = bench_.service().longest_wait();
        found_.premises = bench_.premises();
        return std::move(found_);
    }

private:
    [[nodiscard]] bool watches(property which) const { return bench_.watched()[index_of(which)]; }

    void stage(const char* name, void (campaign::*work)()) {
        if (limit_.is_up()) return;
        limit_.begin(name);
        (this->*work)();
    }

    episode new_episode(requester_set steady, std::uint64_t noisy_steps, hindrance hindered) {
        return {.number = episodes_++,
                .steady = std::move(steady),
                .noisy_steps = noisy_steps,
                .hindered = hindered,
                .beats =
                    terms_.has_last && noisy_steps != episode::for_ever ? 1 + random_.below(4) : 1};
    }

    /// Runs until `done`, and then until those who wait at that moment are served.
    template <class Condition>
    void play(const episode& recipe, Condition done, bool to_the_end = false) {
        if (limit_.is_up()) return;
        const property_set before = bench_.watched();
        stimulus source{terms_, recipe, seed_};
        bench_.power_up();
        while (!done() && bench_.watched().any() && !limit_.step()) {
            const step& next = source.next();
            found_.covered.resets += next.reset ? 1 : 0;
            bench_.apply(next);
        }
        const std::uint64_t end = bench_.steps();
        bench_.service().mark();
        while (watches(property::starvation_free) && !limit_.is_up() &&
               bench_.service().marked_wait_goes_on()) {
            if (!to_the_end && bench_.steps() > end + patience_) {
                suspects_.push_back({recipe, end});
                break;
            }
            for (std::size_t i = 0; i <= terms_.requesters() / 256 && !limit_.step(); ++i) {
                bench_.apply(source.next());
            }
        }
        found_.covered.steps += bench_.steps();
        for (std::size_t index = 0; index < before.size(); ++index) {
            if (before[index] && !bench_.watched()[index]) keep_failure(index, recipe);
        }
    }

    void play_steps(const episode& recipe, std::uint64_t steps) {
        constexpr std::size_t most_suspects = 4;
        if (suspects_.size() >= most_suspects) pursue_a_suspect();
        play(recipe, [&] { return bench_.steps() >= steps; });
    }

    void pursue_a_suspect() {
        if (!watches(property::starvation_free) || limit_.is_up()) return suspects_.clear();
        const auto cost = [](const suspect& each) {
            return std::pair{each.recipe.noisy_steps > each.steps && each.recipe.arena.empty(),
                             each.recipe.steady.count()};
        };
        const auto sparsest =
            std::min_element(suspects_.begin(), suspects_.end(),
                             [&](const suspect& a, const suspect& b) { return cost(a) < cost(b); });
        const suspect chosen = std::move(*sparsest);
        suspects_.erase(sparsest);
        const std::string stage = limit_.stage();
        limit_.begin(fmt::format("a long wait, whose limit is {}", terms_.max_wait()));
        play(
            chosen.recipe, [&] { return bench_.steps() >= chosen.steps; }, true);
        if (!limit_.is_up()) limit_.begin(stage);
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
        auto& kept = found_.failures[index];
        // One that `record` had to cut has many stretches.
        if (steps * terms_.requesters() > most_bits_to_shrink &&
            (is_whole || failing.size() < most_stretches(terms_) / 4)) {
            kept = counterexample{*bench_.failure(index), std::move(failing), steps};
            return;
        }
        const sequence small = shrink(std::move(failing), index, terms_, design_, budget, &limit_);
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
                    episode recipe = new_episode(set, random_.below(12), hindered);
                    recipe.is_uneven = !terms_.varied.empty() && recipe.number % 3 == 2;
                    play_steps(recipe,
                               recipe.noisy_steps + recipe.beats * steps_to_hold(set, terms_));
                    const share_monitor& shares = bench_.service().shares();
                    if (!shares.has_rivals() || shares.grants() == 0) continue;
                    rivalries_.emplace_back(shares.imbalance(), recipe);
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

    /// A pointer may be lost in an idle step, or moved by the grants of another class.
    void disturb_rivals() {
        // A scheduler that goes by its queues may break the tie between new requests as it likes.
        if (terms_.is_scheduler) return;
        constexpr std::size_t most_sets = 4;
        std::stable_sort(rivalries_.begin(), rivalries_.end(), [](const auto& a, const auto& b) {
            return a.second.steady.count() > b.second.steady.count();
        });
        std::erase_if(rivalries_, [](const auto& each) {
            return each.second.steady.count() > most_rivals_in_bursts || each.second.is_uneven;
        });
        for (std::size_t i = 0; i < std::min(most_sets, rivalries_.size()); ++i) {
            const std::size_t pick = random_.below(static_cast<std::uint32_t>(rivalries_.size()));
            episode recipe = rivalries_[i == 0 ? 0 : pick].second;
            recipe.in_bursts = true;
            recipe.hindered = i < 2 ? hindrance::none : recipe.hindered;
            if (terms_.weights.empty()) play(recipe, [&] { return shares_are_settled(); });
        }
        for (const unsigned urgency :
             std::set(terms_.priorities.begin(), terms_.priorities.end())) {
            episode recipe =
                new_episode(requester_set(terms_.inputs), episode::for_ever, hindrance::none);
            recipe.arena = recipe.steady;
            for (std::size_t port = 0; port < terms_.inputs; ++port) {
                recipe.steady[port] = terms_.priorities[port] == urgency;
                // Many more would leave the class no turn.
                recipe.arena[port] = terms_.priorities[port] < urgency && recipe.arena.count() < 2;
            }
            if (recipe.arena.none() || recipe.steady.count() < 2) continue;
            play(recipe, [&] { return bench_.steps() > 256 && shares_are_settled(); });
            // In rhythm, they can put the pointer back before the same port every time.
            for (int i = 0; i < 24 && watches(property::starvation_free); ++i) {
                recipe.number = episodes_++;
                recipe.period = 2 + i % 2;
                play_steps(recipe, 16);
            }
        }
    }

    [[nodiscard]] bool shares_are_settled() {
        const share_monitor& shares = bench_.service().shares();
        const bool stuck =
            bench_.steps() > 32 * (terms_.latency_steps + 1) * (shares.grants() + 64);
        return stuck || !watches(property::fair) ||
               shares.tests() >= (shares.in_doubt() ? most_share_tests : least_share_tests);
    }

    void stand_amid_noise() {
        const auto size = static_cast<std::uint32_t>(terms_.requesters());
        const std::uint64_t stop = found_.covered.steps + steady_budget_ / 6;
        while (watches(property::starvation_free) && found_.covered.steps < stop &&
               !limit_.is_up()) {
            // Compilers differ in the order of arguments, so only one of them may draw.
            const hindrance hindered = any_hindrance();
            episode recipe = new_episode(requester_set(size).set(random_.below(size)),
                                         episode::for_ever, hindered);
            if (recipe.number % 4 != 0) recipe.period = 2 + random_.below(5);
            play_steps(recipe, 64 + 4 * terms_.inputs);
        }
    }

    /// A scheduler's pointers can be led round a request for ever, as iSLIP's can by requests that
    /// drop. That takes a short rhythm among a few neighbours, which noise everywhere would break.
    void stand_amid_rhythms() {
        if (!terms_.is_scheduler) return;
        const std::uint64_t stop = found_.covered.steps + steady_budget_ / 2;
        while (watches(property::starvation_free) && found_.covered.steps < stop &&
               !limit_.is_up()) {
            const std::vector<std::size_t> inputs = some_of(terms_.inputs, 2 + random_.below(2));
            const std::vector<std::size_t> outputs = some_of(terms_.outputs, 3);
            episode recipe =
                new_episode(requester_set(terms_.requesters()), episode::for_ever, hindrance::none);
            recipe.arena = recipe.steady;
            recipe.steady.set(inputs[0] * terms_.outputs + outputs[0]);
            for (const std::size_t input : inputs) {
                for (const std::size_t output : outputs) {
                    recipe.arena.set(input * terms_.outputs + output);
                }
            }
            recipe.period = 2 + random_.below(4) / 3;
            play_steps(recipe, 12 + terms_.latency_steps);
        }
    }

    /// Different numbers below `bound`.
    std::vector<std::size_t> some_of(unsigned bound, unsigned count) {
        std::vector<std::size_t> chosen;
        while (chosen.size() < std::min(bound, count)) {
            const std::size_t next = random_.below(bound);
            if (std::count(chosen.begin(), chosen.end(), next) == 0) chosen.push_back(next);
        }
        return chosen;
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
    std::uint64_t patience_;  ///< The steps for which a wait is followed at first.
    std::uint64_t seed_;
    time_limit& limit_;
    traffic::random_stream random_;
    std::vector<hindrance> hindrances_{hindrance::none};
    std::vector<std::pair<double, episode>> rivalries_;  ///< With the imbalance at first sight.
    std::vector<suspect> suspects_;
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
                      std::uint64_t random_steps, std::uint64_t seed, time_limit& limit) {
    return campaign{terms, design, properties, random_steps, seed, limit}.run();
}

findings replay(const contract& terms, device& design, property_set properties,
                const sequence& stimulus, time_limit* limit) {
    bench judge{terms, design, properties};
    judge.play(stimulus, limit);
    findings found;
    if (limit != nullptr && limit->is_up()) found.cut_short = "the replay";
    found.premises = judge.premises();
    for (std::size_t index = 0; index < properties.size(); ++index) {
        if (const auto& failure = judge.failure(index)) {
            found.failures[index] = counterexample{*failure, stimulus, steps_in(stimulus)};
        }
    }
    found.covered.steps = judge.steps();
    found.longest_wait = judge.service().longest_wait();
    found.matchings = judge.take_tally();
    return found;
}

}  // namespace crosspoint::check
