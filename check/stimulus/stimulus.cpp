#include "check/stimulus/stimulus.hpp"

#include <array>

namespace crosspoint::check {

stimulus::stimulus(const contract& terms, const episode& recipe, std::uint64_t seed)
    : terms_(terms),
      recipe_(recipe),
      random_(seed, "check stimulus", recipe.number),
      words_(recipe.steady.num_blocks()),
      noise_(terms.requesters()) {
    for (unsigned i = 0; i < recipe.period; ++i) {
        start_spell();
        draw_noise();
        pattern_.push_back(noise_);
    }
}

void stimulus::start_spell() {
    using enum spell;
    constexpr std::array mix{idle, full, few, drifting, dense, dense, dense, dense, dense, dense};
    constexpr std::array densities{-5, -3, -2, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 5};
    constexpr std::array stall_eighths{0U, 0U, 1U, 4U, 7U};
    spell_ = mix[random_.below(mix.size())];
    density_ = densities[random_.below(densities.size())];
    stall_eighths_ = stall_eighths[random_.below(stall_eighths.size())];
    // Log-uniform up to 512 steps: many changes, and still time for a timer to run out.
    spell_steps_ = 1 + random_.below(2U << random_.below(9));
}

void stimulus::draw_noise() {
    const auto anyone = [&] { return random_.below(static_cast<std::uint32_t>(noise_.size())); };
    switch (spell_) {
        case spell::idle:
            noise_.reset();
            return;
        case spell::full:
            noise_.set();
            return;
        case spell::drifting:
            noise_.flip(anyone());
            return;
        case spell::few:
            noise_.reset();
            for (std::uint32_t count = random_.below(4); count > 0; --count) noise_.set(anyone());
            return;
        case spell::dense:
            for (std::uint64_t& word : words_) {
                word = random_();
                for (int i = 0; i < density_; ++i) word |= random_();
                for (int i = 0; i > density_; --i) word &= random_();
            }
            if (const std::size_t used = noise_.size() % 64) words_.back() >>= 64 - used;
            boost::from_block_range(words_.begin(), words_.end(), noise_);
    }
}

void stimulus::hinder() {
    const bool random = recipe_.hindered == hindrance::random;
    step_.stall = terms_.can_stall &&
                  (random ? random_.below(8) < stall_eighths_
                          : recipe_.hindered == hindrance::every_other_stalled && steps_ % 2 == 0);
    step_.pause =
        terms_.can_pause && (random ? one_in(4) : recipe_.hindered == hindrance::all_paused);
}

const step& stimulus::next() {
    step_.wanted = recipe_.steady;
    step_.reset = false;
    if (steps_ < recipe_.noisy_steps && !pattern_.empty()) {
        step_.wanted |= pattern_[steps_ % pattern_.size()];
    } else if (steps_ < recipe_.noisy_steps) {
        if (spell_steps_ == 0) start_spell();
        --spell_steps_;
        draw_noise();
        step_.wanted |= noise_;
        step_.reset = recipe_.with_resets && terms_.can_reset && one_in(200);
    }
    hinder();
    if (step_.reset) step_ = {.wanted = requester_set(noise_.size()), .reset = true};
    ++steps_;
    return step_;
}

}  // namespace crosspoint::check
