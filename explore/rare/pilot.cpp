#include "explore/rare/pilot.hpp"

#include <bit>

#include "explore/rare/episodes.hpp"

namespace crosspoint::explore {
namespace {

constexpr unsigned most_slots = 256;
constexpr double first_round = 2e6;
constexpr double least_evidence = 25;
constexpr double enough_evidence = 80;
// In e-folds of probability: how far a round trusts the last fit beyond its data, and how far it
// must get for the next to be no longer.
constexpr double reach = 9;
constexpr double least_progress = 4;

// A look that adds too much variance wastes copies, and one that adds too little wastes looks.
// Inside a slot the looks are most of the work, so there each should add more.
pace adjusted(pace step, double roughness, unsigned inputs, bool can_divide) {
    if (step.slots > 1 && roughness > 2) return {inputs, step.slots / 2};
    if (can_divide && roughness > 6) return {(step.inputs + 1) / 2, 1};
    for (; step.inputs < inputs && roughness < 1; roughness *= 2 + roughness) {
        step.inputs = std::min(inputs, 2 * step.inputs);
    }
    for (; step.slots < most_slots && roughness < 0.25; roughness *= 2 + roughness) step.slots *= 2;
    return step;
}

// How many e-folds lie between `length` and the overflow, at the slope below it, up to `reach`.
float headroom(const episode_log& log, std::uint64_t length, std::uint64_t overflow) {
    if (length < 2) return 0;
    const std::uint64_t span = std::max<std::uint64_t>(1, length / 4);
    const double slope =
        1.25 * std::log(log.rate(length - span) / log.rate(length)) / static_cast<double>(span);
    return static_cast<float>(
        std::min(slope * static_cast<double>(overflow - length), std::max(reach, slope)));
}

}  // namespace

pace learn_importance(guide& bank, trajectory& main, traffic::random_stream& stream, effort& work,
                      const pilot_hints& hints) {
    const unsigned inputs = main.size().inputs;
    const std::uint64_t overflow = bank.view.overflow();
    // In a rotation, a queue hears from one input in a slot.
    const bool can_divide = main.can_divide_slots() && main.bank(0).writes == nullptr;
    // Queues in which cells wait long move slowly.
    pace step{
        inputs,
        std::bit_floor(static_cast<unsigned>(std::clamp<double>(hints.delay / 4, 1, most_slots)))};
    if (step.slots == 1 && can_divide && main.bank(0).rows == 1) step.inputs = (inputs + 7) / 8;
    const double end = work.spent + hints.budget;
    double round = first_round;
    int setbacks = 0;
    while (work.spent < end && !work.interrupted()) {
        work.limit = std::min(end, work.spent + round);
        episode_log log(overflow, stream);
        restart walk(main, std::span(&bank, 1), step, stream, work, log);
        while (walk.advance()) {
        }

        const std::uint64_t length = log.greatest_length(least_evidence);
        const std::uint64_t before = bank.learnt_length;
        const double looks_a_slot = std::ceil(1.0 * inputs / step.inputs) / step.slots;
        if (const auto roughness = walk.roughness()) {
            step = adjusted(step, *roughness, inputs, can_divide);
        }
        // One huge family can use up a round. Only a second setback in a row blames the fit.
        setbacks = length < before ? setbacks + 1 : 0;
        if (length == 0 || setbacks == 1 || (setbacks > 0 && work.spent >= end)) {
            round *= 2;
            continue;
        }
        bank.learnt_length = length;
        bank.rule = {log.fit(length, bank.rule.weights), headroom(log, length, overflow)};
        bank.rule.scale = 1 / log.first_level(bank.rule);
        if (log.rate(length) * looks_a_slot < hints.negligible) break;
        if (before == overflow && log.evidence(overflow) >= enough_evidence) break;
        if (log.rate(before) < std::exp(least_progress) * log.rate(length)) round *= 2;
    }
    return step;
}

}  // namespace crosspoint::explore
