#include "check/streams/switch_campaign.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "check/streams/episodes.hpp"

namespace crosspoint::check::streams {
namespace {

/// Past a counter of 16 bits.
constexpr std::uint64_t longest_stall_cycles = 70'000;
constexpr std::size_t share_tested_sets = 6;
/// A wait that has not grown for this many cycles is held up by something else.
constexpr std::uint64_t cycles_to_stop_growing = 512;
/// Of failures that turn out, once they are shrunk, to be one that is known.
constexpr unsigned most_vain_shrinks = 4;

class switch_campaign {
public:
    switch_campaign(const switch_terms& terms, stream_device& device, std::uint64_t cycles,
                    std::uint64_t seed, time_limit* clock)
        : terms_(terms),
          device_(device),
          cycles_(cycles),
          seed_(seed),
          settings_(strict_settings(terms)) {
        settings_.clock = clock;
    }

    // Short episodes come first, since their failures are quick to shrink.
    switch_findings run() {
        announce("random traffic");
        for_share(0.30, [&](std::uint64_t count) {
            play(changing_traffic(terms_, fresh_stream(), 64U << count % 6, count % 4 == 3));
        });
        announce("steady senders");
        hold_steady_sets();
        for_share(0.08, [&](std::uint64_t count) {
            play((count % 2 == 0 ? rhythm : lasting_traffic)(terms_, fresh_stream()));
        });
        settle_shares();
        announce("long packets, stalls and runs");
        if (terms_.has_in_last) play(longest_packets(terms_, fresh_stream()));
        const std::uint64_t longest = std::min(cycles_ / 4, longest_stall_cycles);
        for (const std::uint64_t cycles : {20, 70, 300, 1100, 4200}) {
            if (cycles > longest) break;
            if (terms_.has_out_ready) play(long_stall(terms_, fresh_stream(), cycles));
            play(long_gap(terms_, fresh_stream(), cycles));
        }
        play(changing_traffic(terms_, fresh_stream(), cycles_ / 4, false));
        if (terms_.has_out_ready) play(long_stall(terms_, fresh_stream(), longest));
        return std::move(found_);
    }

private:
    traffic::random_stream fresh_stream() { return {seed_, "switch episode", streams_++}; }

    template <class Action>
    void for_share(double share, const Action& action) {
        const auto end =
            found_.seen.cycles + static_cast<std::uint64_t>(share * static_cast<double>(cycles_));
        for (std::uint64_t count = 0; found_.seen.cycles < end && !found_.cut_short; ++count) {
            action(count);
        }
    }

    [[nodiscard]] bool watches(switch_property which) const {
        return settings_.watched[index_of(which)];
    }

    void hold(const std::vector<unsigned>& outputs, bool is_plain) {
        episode steady = steady_senders(terms_, fresh_stream(), outputs, is_plain);
        const double imbalance = play(steady);
        ++found_.steady_sets;
        if (imbalance < 0) return;
        least_even_.emplace_back(imbalance, std::move(steady));
        std::stable_sort(least_even_.begin(), least_even_.end(),
                         [](const auto& a, const auto& b) { return a.first > b.first; });
        least_even_.resize(std::min(least_even_.size(), share_tested_sets));
    }

    void hold_steady_sets() {
        // An input's choice is an output, or one past the last for none.
        const double sets = std::pow(terms_.outputs + 1, terms_.inputs);
        std::vector<unsigned> outputs(terms_.inputs);
        found_.exhaustive = sets * (64 + 8 * terms_.inputs) <= 0.25 * static_cast<double>(cycles_);
        for (double set = 1; found_.exhaustive && set < sets; ++set) {
            hold(outputs, true);
            for (unsigned& digit : outputs) {
                if (digit++ < terms_.outputs) break;
                digit = 0;
            }
        }
        traffic::random_stream random = fresh_stream();
        for_share(found_.exhaustive ? 0.06 : 0.20, [&](std::uint64_t count) {
            // All or a few inputs, on one, two or any of the outputs.
            const unsigned spread =
                std::min(terms_.outputs, count % 3 == 2 ? ~0U : 1U << count % 3);
            const unsigned active =
                count % 4 == 0 ? terms_.inputs : 2 + random.below(terms_.inputs);
            const unsigned first = random.below(terms_.outputs);
            for (unsigned& output : outputs) {
                output = random.below(terms_.inputs) < active
                             ? (first + random.below(spread)) % terms_.outputs
                             : terms_.outputs;
            }
            hold(outputs, !found_.exhaustive && count % 5 < 3);
        });
    }

    void settle_shares() {
        for (const auto& [imbalance, steady] : least_even_) {
            if (watches(switch_property::fair)) play(steady, true);
        }
    }

    /// Whether an episode is worth more than its own cycles.
    bool is_unfinished(const stream_bench& bench, const episode& played, bool settles_shares) {
        const auto is_open = [&](switch_property which) {
            return watches(which) && !bench.failures()[index_of(which)];
        };
        const std::uint64_t now = bench.cycle();
        if (settles_shares) {
            return is_open(switch_property::fair) && bench.shares().unsettled() &&
                   now < std::max<std::uint64_t>(cycles_, 4000 * std::uint64_t{terms_.inputs});
        }
        if (!played.is_steady || !is_open(switch_property::starvation_free) || found_.left_a_wait ||
            !bench.waits().has_growing_wait(played.cycles / 2,
                                            now - std::min(now, cycles_to_stop_growing))) {
            return false;
        }
        found_.left_a_wait = now > cycles_ + 64 * terms_.loose_max_wait() + terms_.max_latency;
        return !found_.left_a_wait;
    }

    bool has_time() {
        found_.cut_short = settings_.is_late();
        return !found_.cut_short;
    }

    void announce(const char* stage) const {
        if (settings_.clock != nullptr && !settings_.is_late()) settings_.clock->begin(stage);
    }

    /// Returns the imbalance of the shares at its end.
    double play(const episode& played, bool settles_shares = false) {
        if (!has_time()) return -1;
        stream_bench bench{terms_, device_, settings_};
        auto next = played.next;
        moment what;
        std::uint64_t cycles = 0;
        for (; !bench.derailed(); ++cycles) {
            if (cycles >= played.cycles && !is_unfinished(bench, played, settles_shares)) break;
            if (!has_time()) break;
            next(bench, what);
            bench.apply(what);
        }
        const double imbalance = bench.shares().imbalance();
        bench.drain();
        found_.seen.add(bench.seen());
        ++found_.runs;
        for (const std::optional<violation>& failure : bench.failures()) {
            if (failure && is_news(failure->broken)) keep(failure->broken, written(played, cycles));
        }
        return imbalance;
    }

    [[nodiscard]] bool is_news(switch_property broken) const {
        return !found_.failures[index_of(broken)] &&
               (vain_shrinks_ < most_vain_shrinks || !delivery_properties()[index_of(broken)]);
    }

    // Only an episode that fails is written down, by playing it again.
    script written(const episode& played, std::uint64_t cycles) {
        stream_bench bench{terms_, device_, settings_};
        auto next = played.next;
        script stimulus;
        for (moment what; cycles > 0; --cycles) {
            next(bench, what);
            append(stimulus, what);
            bench.apply(what);
        }
        return stimulus;
    }

    void keep(switch_property broken, const script& stimulus) {
        const std::uint64_t patience = found_.patience(terms_);
        std::optional<counterexample> example =
            shrink(terms_, device_, stimulus, broken,
                   {patience, 2 * cycles_ + 20 * cycles_in(stimulus), settings_.clock});
        if (!example || found_.failures[index_of(example->what.broken)]) {
            ++vain_shrinks_;
            return;
        }
        const std::size_t index = index_of(example->what.broken);
        found_.failures[index] = std::move(example);
        settings_.watched.reset(index);
        // Every later episode may stop too, and need not be waited for as long.
        if (delivery_properties()[index]) settings_.patience = patience;
    }

    const switch_terms& terms_;
    stream_device& device_;
    std::uint64_t cycles_;
    std::uint64_t seed_;
    bench_settings settings_;
    std::uint64_t streams_ = 0;
    unsigned vain_shrinks_ = 0;
    std::vector<std::pair<double, episode>> least_even_;
    switch_findings found_;
};

}  // namespace

bool switch_findings::fails_delivery() const {
    for (std::size_t index = 0; index < failures.size(); ++index) {
        if (failures[index] && delivery_properties()[index]) return true;
    }
    return false;
}

std::uint64_t switch_findings::patience(const switch_terms& terms) const {
    return std::min(terms.max_latency, 4 * seen.longest_quiet + 64);
}

std::uint64_t default_cycles(const switch_terms& terms) {
    const double side = std::sqrt(1.0 * terms.inputs * terms.outputs);
    return static_cast<std::uint64_t>(std::clamp(1.2e6 / side, 2e4, 3e5));
}

switch_findings run_switch_campaign(const switch_terms& terms, stream_device& device,
                                    std::uint64_t cycles, std::uint64_t seed, time_limit* clock) {
    return switch_campaign{terms, device, cycles, seed, clock}.run();
}

switch_findings replay_script(const switch_terms& terms, stream_device& device,
                              const script& stimulus, time_limit* clock) {
    bench_settings settings = strict_settings(terms);
    settings.clock = clock;
    const trial result = run_script(terms, device, stimulus, settings);
    switch_findings found{.seen = result.seen, .runs = 1, .cut_short = settings.is_late()};
    for (std::size_t index = 0; index < result.failures.size(); ++index) {
        const std::optional<violation>& failure = result.failures[index];
        if (failure) found.failures[index] = {*failure, stimulus, cycles_in(stimulus)};
    }
    return found;
}

}  // namespace crosspoint::check::streams
