#include "explore/rare/episodes.hpp"

#include <bit>
#include <functional>

namespace crosspoint::explore {
namespace {

constexpr std::size_t stratum_size = 1024;
// Trials that left the main one within this many looks count as one family.
constexpr std::uint64_t family_looks = 8;

// One for each length below 16, and eight for each doubling after that.
std::size_t stratum_of(std::uint32_t length) {
    const unsigned shift = std::max<unsigned>(std::bit_width(length), 4) - 4;
    return 8 * shift + (length >> shift);
}

}  // namespace

void episode_log::on_look(memory& open, const trajectory& /*path*/, std::size_t /*guide*/,
                          std::span<const busy_queue> busy, double weight, bool is_main) {
    main_looks_ += is_main ? 1 : 0;
    unsplit_looks_ += weight == 1 ? 1 : 0;
    continued_.clear();
    auto earlier = open.cbegin();
    for (const busy_queue& queue : busy) {
        while (earlier != open.cend() && earlier->queue < queue.number) ++earlier;
        const bool goes_on =
            earlier != open.cend() && earlier->queue == queue.number && !queue.starts_episode;
        episode& now = continued_.emplace_back(goes_on ? *earlier : episode{.queue = queue.number});
        std::transform(now.passed.begin(), now.passed.end(), queue.seen.begin(), now.passed.begin(),
                       std::plus{});
        keep(queue, now.peak, weight);
        if (queue.length <= now.peak) continue;
        credit(now, queue.length, weight);
        now.peak = queue.length;
    }
    open.swap(continued_);
}

void episode_log::keep(const busy_queue& queue, std::uint32_t peak_before, double weight) {
    const std::size_t index = stratum_of(queue.length);
    if (strata_.size() <= index) strata_.resize(index + 1);
    stratum& into = strata_[index];
    const auto is_left_out = [&](std::uint64_t key) {
        return std::countl_zero(key) < into.halvings;
    };
    const std::uint64_t key = stream_();
    if (is_left_out(key)) return;
    into.kept.push_back({{queue.seen, weight}, key, peak_before, weight == 1});
    if (into.kept.size() < stratum_size) return;
    ++into.halvings;
    std::erase_if(into.kept, [&](const sample& each) { return is_left_out(each.key); });
}

void episode_log::credit(const episode& rising, std::uint32_t length, double weight) {
    const std::uint64_t last = std::min<std::uint64_t>(length, overflow_);
    if (by_length_.size() <= last) by_length_.resize(last + 1);
    const std::uint64_t family = unsplit_looks_ / family_looks;
    for (std::uint64_t reached = rising.peak + 1; reached <= last; ++reached) {
        tally& sums = by_length_[reached];
        if (std::exchange(sums.family, family) != family) {
            sums.squares += std::pow(std::exchange(sums.of_family, 0), 2);
        }
        sums.of_family += weight;
        sums.reached += weight;
        for (std::size_t index = 0; index < feature_count; ++index) {
            sums.passed[index] += weight * rising.passed[index];
        }
    }
}

std::uint64_t episode_log::greatest_length(double least_evidence) const {
    std::uint64_t length = by_length_.size();
    while (length > 0 && evidence(length) < least_evidence) --length;
    return length;
}

double episode_log::evidence(std::uint64_t length) const {
    if (rate(length) == 0) return 0;
    const tally& sums = by_length_[length];
    return sums.reached * sums.reached / (sums.squares + sums.of_family * sums.of_family);
}

double episode_log::rate(std::uint64_t length) const {
    if (length >= by_length_.size()) return 0;
    return by_length_[length].reached / static_cast<double>(main_looks_);
}

features episode_log::fit(std::uint64_t length, const features& prior) const {
    std::vector<weighted_state> states;
    for (const stratum& part : strata_) {
        for (const sample& each : part.kept) {
            if (each.peak_before >= length) continue;
            states.push_back({each.state.seen, std::ldexp(each.state.weight, part.halvings)});
        }
    }
    if (states.empty()) return prior;
    return fit_log_linear(states, by_length_[length].passed, prior, 1 / evidence(length));
}

// Work goes as the mean of the level, so a quarter of the mean sum leaves most of it to the copies.
// But the level of an ordinary state must stay below 1, or copies would never end.
double episode_log::first_level(const importance& rule) const {
    double all = 0;
    double unsplit = 0;
    for (const stratum& part : strata_) {
        for (const sample& each : part.kept) {
            const double share =
                std::ldexp(each.state.weight * rule.of_queue(each.state.seen), part.halvings);
            all += share;
            unsplit += each.unsplit ? share : 0;
        }
    }
    return std::max(all / static_cast<double>(4 * main_looks_),
                    1.25 * unsplit / static_cast<double>(unsplit_looks_));
}

}  // namespace crosspoint::explore
