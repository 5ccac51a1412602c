#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <vector>

#include "explore/rare/importance.hpp"
#include "explore/rare/regression.hpp"

namespace crosspoint::explore {

/// The observer of a pilot run. An episode lasts from a queue's first cell until it is next empty.
/// For every length it adds up the states from which an episode went on to reach that length, and
/// it keeps a sample of all states: the two sides of a regression, whichever length is chosen.
class episode_log {
public:
    struct episode {
        features passed{};  ///< The sum over its looks so far.
        std::uint32_t queue = 0;
        std::uint32_t peak = 0;
    };
    using memory = std::vector<episode>;

    episode_log(std::uint64_t overflow, traffic::random_stream& stream)
        : overflow_(overflow), stream_(stream) {}

    static void on_slot(memory& /*open*/, const tb::slot_events& /*events*/, double /*weight*/,
                        bool /*is_main*/) {}
    void on_look(memory& open, const trajectory& path, std::size_t guide,
                 std::span<const busy_queue> busy, double weight, bool is_main);

    /// The greatest length with this much `evidence`; 0 if there is none.
    [[nodiscard]] std::uint64_t greatest_length(double least_evidence) const;
    /// The effective number of independent families of trials that reached `length`.
    [[nodiscard]] double evidence(std::uint64_t length) const;
    /// Episodes that reach `length`, for each look of an ordinary run.
    [[nodiscard]] double rate(std::uint64_t length) const;

    /// The weights of the chance to reach `length`.
    [[nodiscard]] features fit(std::uint64_t length, const features& prior) const;
    /// The sum of `rule` over the queues at which splitting had best begin.
    [[nodiscard]] double first_level(const importance& rule) const;

private:
    struct tally {
        feature_sums passed{};
        double reached = 0;
        double squares = 0;  // Of each finished family's part in `reached`.
        double of_family = 0;
        std::uint64_t family = 0;
    };
    struct sample {
        weighted_state state;
        std::uint64_t key;
        std::uint32_t peak_before;
        bool unsplit;
    };
    // Holds the states, of some range of lengths, whose random key starts with `halvings` zeros.
    struct stratum {
        std::vector<sample> kept;
        int halvings = 0;
    };

    void keep(const busy_queue& queue, std::uint32_t peak_before, double weight);
    void credit(const episode& rising, std::uint32_t length, double weight);

    std::uint64_t overflow_;
    traffic::random_stream& stream_;
    memory continued_;
    std::vector<tally> by_length_;
    std::vector<stratum> strata_;
    std::uint64_t main_looks_ = 0;
    std::uint64_t unsplit_looks_ = 0;
};

}  // namespace crosspoint::explore
