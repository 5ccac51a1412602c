#include "check/stimulus/stimulus.hpp"

#include <algorithm>
#include <array>

namespace crosspoint::check {

stimulus::stimulus(const contract& terms, const episode& recipe, std::uint64_t seed)
    : terms_(terms),
      recipe_(recipe),
      random_(seed, "check stimulus", recipe.number),
      words_(recipe.steady.num_blocks()),
      noise_{requester_set(terms.requesters())} {
    settle_varied();
    noise_.varied = settled_;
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
    if (terms_.has_last) {
        constexpr std::array more_densities{-5, -1, 0, 0, 0, 1, 3, 7};
        constexpr std::array gap_eighths{0U, 1U, 4U, 8U};
        more_density_ = more_densities[random_.below(more_densities.size())];
        gap_eighths_ = gap_eighths[random_.below(gap_eighths.size())];
    }
    if (!terms_.varied.empty()) {
        constexpr std::array paces{0U, 1U, 1U, 4U, 16U, 64U};
        steps_per_change_ = paces[random_.below(paces.size())];
    }
}

void stimulus::draw_bits(requester_set& into, int density) {
    for (std::uint64_t& word : words_) {
        word = random_();
        for (int i = 0; i < density; ++i) word |= random_();
        for (int i = 0; i > density; --i) word &= random_();
    }
    if (const std::size_t used = into.size() % 64) words_.back() >>= 64 - used;
    boost::from_block_range(words_.begin(), words_.end(), into);
}

void stimulus::draw_noise() {
    requester_set& wanted = noise_.wanted;
    if (!recipe_.arena.empty()) {
        // Half of the steps of a random arena are left to the steady requesters.
        wanted.reset();
        if (recipe_.period == 0 && one_in(2)) return;
        for_each_member(recipe_.arena, [&](std::size_t each) { wanted[each] = one_in(2); });
        return;
    }
    if (terms_.has_last) draw_packets();
    if (!terms_.varied.empty()) draw_varied();
    const auto anyone = [&] { return random_.below(static_cast<std::uint32_t>(wanted.size())); };
    switch (spell_) {
        case spell::idle:
            wanted.reset();
            return;
        case spell::full:
            wanted.set();
            return;
        case spell::drifting:
            wanted.flip(anyone());
            return;
        case spell::few:
            wanted.reset();
            for (std::uint32_t count = random_.below(4); count > 0; --count) wanted.set(anyone());
            return;
        case spell::dense:
            draw_bits(wanted, density_);
    }
}

void stimulus::draw_packets() {
    noise_.more.resize(terms_.requesters());
    draw_bits(noise_.more, more_density_);
    // A pattern that repeats must let every packet end.
    if (noise_.more.none() || recipe_.period > 0) noise_.more.clear();
    noise_.gap = recipe_.period == 0 && random_.below(8) < gap_eighths_;
}

std::uint64_t stimulus::any_value(const designs::varied_number& number) {
    if (one_in(4)) return one_in(2) ? number.least : number.most;
    const std::uint64_t count = number.most - number.least + 1;
    return count == 0 ? random_() : number.least + random_() % count;
}

void stimulus::draw_varied() {
    if (steps_per_change_ == 0 || !one_in(steps_per_change_)) return;
    const std::size_t only = random_.below(static_cast<std::uint32_t>(terms_.varied.size()));
    const bool all = one_in(2);
    for (std::size_t i = 0; i < terms_.varied.size(); ++i) {
        if (all || i == only) noise_.varied[i] = any_value(terms_.varied[i]);
    }
}

void stimulus::settle_varied() {
    for (std::size_t i = 0; i < terms_.varied.size(); ++i) {
        const designs::varied_number& number = terms_.varied[i];
        std::uint64_t value = any_value(number);
        if (!recipe_.is_uneven && number.is_pinned) {
            value = number.rest;
        } else if (!recipe_.is_uneven && i > 0 && terms_.varied[i - 1].input == number.input) {
            value = std::clamp(settled_.back(), number.least, number.most);
        }
        settled_.push_back(value);
    }
}

bool stimulus::is_between_bursts() {
    if (burst_steps_ == 0 && gap_steps_ == 0) {
        burst_steps_ = 1 + random_.below(3);
        // Requests that may not drop outlast their burst. A few gaps outlast a timer.
        const auto rivals = static_cast<std::uint32_t>(recipe_.steady.count());
        gap_steps_ = 1 + random_.below(one_in(16) ? 64 : 3) +
                     (terms_.requests_may_drop ? 0 : random_.below(3 * rivals));
    }
    const bool in_gap = burst_steps_ == 0;
    --(in_gap ? gap_steps_ : burst_steps_);
    return in_gap;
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
    const step* noise = nullptr;
    if (steps_ < recipe_.noisy_steps && !pattern_.empty()) {
        noise = &pattern_[steps_ % pattern_.size()];
    } else if (steps_ < recipe_.noisy_steps) {
        if (spell_steps_ == 0) start_spell();
        --spell_steps_;
        draw_noise();
        noise = &noise_;
    }
    step_.wanted = recipe_.steady;
    if (noise != nullptr) step_.wanted |= noise->wanted;
    if (noise == nullptr && recipe_.in_bursts && is_between_bursts()) step_.wanted.reset();
    if (terms_.has_last) {
        step_.more = noise != nullptr ? noise->more : requester_set{};
        step_.gap = noise != nullptr && noise->gap;
        step_.beats = recipe_.beats;
    }
    if (!terms_.varied.empty()) step_.varied = noise != nullptr ? noise->varied : settled_;
    step_.reset = noise == &noise_ && recipe_.with_resets && terms_.can_reset && one_in(200);
    hinder();
    if (step_.reset) step_ = {.wanted = requester_set(terms_.requesters()), .reset = true};
    ++steps_;
    return step_;
}

}  // namespace crosspoint::check
