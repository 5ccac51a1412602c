#pragma once

#include <crosspoint/traffic/random_stream.hpp>
#include <vector>

#include "check/sequence.hpp"

namespace crosspoint::check {

/// When stalls and pauses come. The regular ones expose a design that moves its priority for a
/// grant that nobody took: at random, its lost turns would be spread evenly.
enum class hindrance { none, every_other_stalled, all_paused, random };

/// A recipe for the stimulus from one power-up: `noisy_steps` of noise on top of the `steady`
/// requesters, and then those alone.
struct episode {
    static constexpr std::uint64_t for_ever = ~std::uint64_t{0};

    std::uint64_t number = 0;  ///< Selects the random stream.
    requester_set steady;
    std::uint64_t noisy_steps = 0;
    unsigned period = 0;  ///< If not 0, the noise repeats after this many steps.
    hindrance hindered = hindrance::none;
    bool with_resets = false;
    requester_set arena{};  ///< Unless it has no bits, the noise keeps to these, and is even.
    /// The steady requesters ask together, in short bursts between idle gaps of random length.
    bool in_bursts = false;
    unsigned beats = 1;  ///< The least length of a packet.
    /// The inputs that vary come to stand at any values, not at those that promise shares.
    bool is_uneven = false;
};

/// The endless stimulus of an episode, the same each time. Noise comes in spells: idle, full load,
/// a few requesters, a density from 1/64 to 63/64, or one request changing at a time. Each
/// spell also has its own length of packets, and its own pace for the inputs that vary.
class stimulus {
public:
    stimulus(const contract& terms, const episode& recipe, std::uint64_t seed);
    const step& next();

private:
    enum class spell { idle, full, few, dense, drifting };

    void start_spell();
    void draw_noise();
    bool one_in(std::uint32_t chances) { return random_.below(chances) == 0; }
    void hinder();
    void draw_bits(requester_set& into, int density);
    void draw_packets();
    void draw_varied();
    std::uint64_t any_value(const designs::varied_number& number);
    void settle_varied();
    bool is_between_bursts();

    const contract& terms_;
    const episode& recipe_;
    traffic::random_stream random_;
    std::uint64_t steps_ = 0;
    spell spell_ = spell::idle;
    std::uint32_t spell_steps_ = 0;
    int density_ = 0;  ///< n > 0 is 1 - 2^-(n+1), and n <= 0 is 2^(n-1).
    std::uint32_t stall_eighths_ = 4;
    std::vector<std::uint64_t> words_;
    int more_density_ = 0;
    std::uint32_t gap_eighths_ = 0;
    std::uint32_t steps_per_change_ = 0;  ///< Of the inputs that vary; 0 for never.
    std::uint32_t burst_steps_ = 0, gap_steps_ = 0;
    step noise_;
    std::vector<step> pattern_;
    std::vector<std::uint64_t> settled_;  ///< The inputs that vary, after the noise.
    step step_;
};

}  // namespace crosspoint::check
