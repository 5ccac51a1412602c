#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <boost/random/uniform_01.hpp>

#include <atomic>
#include <span>

#include "explore/rare/importance.hpp"

namespace crosspoint::explore {

/// Counts work in port-slots or their like, so that where a run stops depends on its seed alone.
struct effort {
    double spent = 0;
    double limit = 0;
    const std::atomic<bool>* interrupt = nullptr;
    std::uint64_t slots = 0;
    std::uint64_t branches = 0;

    void spend(std::uint64_t amount) { spent += static_cast<double>(amount); }
    [[nodiscard]] bool interrupted() const { return interrupt != nullptr && *interrupt; }
    [[nodiscard]] bool exhausted() const { return spent > limit || interrupted(); }
};

/// RESTART splitting (Villen-Altamirano), with a level R >= 1 that may take any value.
///
/// R follows the importance whenever the two are a factor of two apart. When it rises to R', the
/// trial gets copies with floors R (1 + U), R (2 + U), ... up to R', for a uniform U. A copy ends
/// when its level falls below its floor; the main trial never does. By induction the trials that
/// share a history have floors of unit density on (0, R], so there are R of them on average, and
/// whatever each sees counts 1 / R. That holds for any importance, and for jumps of any size.
///
/// An Observer has a type `memory`, which is copied with its trial, and two calls:
///   on_slot(memory&, slot_events, weight, is_main)
///   on_look(memory&, trajectory, guide index, busy queues, weight, is_main)
template <class Observer>
class restart {
public:
    restart(trajectory& main, std::span<guide> guides, pace step, traffic::random_stream& stream,
            effort& work, Observer& observer)
        : main_(main),
          guides_(guides),
          step_(step),
          stream_(stream),
          work_(work),
          observer_(observer) {}

    /// Takes the main trial on by a slot, or the pace's slots, and follows all its copies to their
    /// ends. False if the effort ran out first, which leaves the observer's sums incomplete.
    bool advance() {
        do {
            move(main_, of_main_);
        } while (!main_.starts_slot());
        return !work_.exhausted();
    }

    /// The mean square of the relative change in importance from look to look, among copies: the
    /// variance that a look adds. Empty if there were too few.
    [[nodiscard]] std::optional<double> roughness() const {
        return moves_ < 1000 ? std::nullopt : std::optional(squared_changes_ / moves_);
    }
    [[nodiscard]] double highest_level() const { return highest_level_; }

private:
    static constexpr double level_ratio = 2;
    static constexpr double most_copies = 1000;

    struct trial {
        typename Observer::memory memory{};
        double level = 1;
        double floor = 0;
        double importance = 0;
    };

    static double next_level(double level, double importance) {
        if (importance >= level * level_ratio) return std::min(importance, level * most_copies);
        if (importance * level_ratio >= level) return level;
        return importance < level_ratio ? 1 : importance;
    }

    // False once the trial has ended.
    bool move(trajectory& path, trial& state) {
        const double weight = 1 / state.level;
        const bool is_main = state.floor == 0;
        const unsigned slots = path.advance(step_, [&](const tb::slot_events& events) {
            observer_.on_slot(state.memory, events, weight, is_main);
        });
        work_.slots += slots;
        work_.spend(slots * path.slot_cost());

        double now = 0;
        for (std::size_t index = 0; index < guides_.size(); ++index) {
            guide& bank = guides_[index];
            const std::span<const busy_queue> busy = bank.view.take(path);
            observer_.on_look(state.memory, path, index, busy, weight, is_main);
            now += bank.rule.of_bank(busy);
            work_.spend(6 + bank.view.queues() / 16 + 2 * busy.size());
        }
        if (!is_main) note_change(now / state.importance);
        state.importance = now;

        const double before = std::exchange(state.level, next_level(state.level, now));
        if (state.level > before) split(path, state, before);
        return state.level >= state.floor;
    }

    void split(const trajectory& path, const trial& parent, double from) {
        highest_level_ = std::max(highest_level_, parent.level);
        const double offset = boost::random::uniform_01<double>()(stream_);
        for (unsigned index = 1; from * (index + offset) < parent.level; ++index) {
            if (work_.exhausted()) return;
            trajectory copy = path.branch(stream_());
            trial state = parent;
            state.floor = from * (index + offset);
            ++work_.branches;
            work_.spend(48 + guides_.front().view.queues() / 16 + path.copy_cost());
            while (move(copy, state) && !work_.exhausted()) {
            }
        }
    }

    void note_change(double ratio) {
        squared_changes_ += std::pow(std::min(ratio, most_copies) - 1, 2);
        ++moves_;
    }

    trajectory& main_;
    trial of_main_;
    std::span<guide> guides_;
    pace step_;
    traffic::random_stream& stream_;
    effort& work_;
    Observer& observer_;
    double squared_changes_ = 0;
    double moves_ = 0;
    double highest_level_ = 1;
};

}  // namespace crosspoint::explore
