#include "tb/slotted/shadow_queues.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "tb/slotted/shadow_mean.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Slots between looks at the part of the mean that is measured. Its noise is still negligible.
constexpr std::uint64_t sample_gap = 8;

class shadow_queues final : public slot_observer {
public:
    shadow_queues(unsigned outputs, std::optional<double> arrival_rate,
                  std::optional<shadow_mean> mean)
        : free_from_(outputs), arrival_rate_(arrival_rate), mean_(std::move(mean)) {}

    void declare(measurement_plan& plan) override {
        if (!arrival_rate_) return;
        first_sum_ = plan.add_sums(2);
        plan.controls.push_back(first_sum_);
        if (mean_) plan.controls.push_back(first_sum_ + 1);
    }

    void observe(const slot_events& events) override {
        std::uint64_t* const free_from = free_from_.data();
        const std::uint64_t slot = events.slot;
        std::uint64_t starts = 0;
        for (const traffic::cell arrived : events.arrivals) {
            std::uint64_t& next = free_from[arrived.output()];
            const std::uint64_t start = std::max(next, slot);
            starts += start;
            next = start + 1;
        }
        const std::uint64_t arrivals = events.arrivals.size();
        batch_.slots += 1;
        batch_.arrivals += arrivals;
        batch_.waited += starts - arrivals * slot;
        backlog_ += arrivals - events.departures.size();
        real_area_ += backlog_;
        has_lost_ |= !events.drops.empty();
        if (slot % sample_gap == 0 && mean_ && mean_->needs_samples()) sample(events);
    }

    void collect(batch& into) override {
        const counts done = std::exchange(batch_, {});
        measured_.arrivals += done.arrivals;
        measured_.waited += done.waited;
        all_waited_ += done.waited;
        last_slot_ += done.slots;
        const double sampled = std::exchange(sampled_, 0);
        if (!arrival_rate_ || is_the_switch_itself()) return;
        const auto slots = static_cast<double>(done.slots);
        into.sums[first_sum_] = static_cast<double>(done.arrivals) - *arrival_rate_ * slots;
        if (!mean_) return;
        into.sums[first_sum_ + 1] =
            static_cast<double>(done.waited) - mean_->known_part() * slots - sampled;
    }

    void discard_past() override { measured_ = {}; }

    void finish(result& measured) override {
        if (!is_the_switch_itself() && !has_lost_ && measured.stable == true &&
            measured_.arrivals > 0) {
            measured.figures[shadow_delay_figure] =
                static_cast<double>(measured_.waited) / static_cast<double>(measured_.arrivals);
        }
    }

private:
    struct counts {
        std::uint64_t slots = 0;
        std::uint64_t arrivals = 0;
        std::uint64_t waited = 0;  // By those arrivals, some of it after the last slot.
    };

    void sample(const slot_events& events) {
        const auto outputs = static_cast<unsigned>(free_from_.size());
        turn_ = turn_ + 1 == outputs ? 0 : turn_ + 1;
        if (free_from_[turn_] > events.slot) return;
        sampled_ +=
            static_cast<double>(sample_gap * outputs) * mean_->when_idle(turn_, events.arrivals);
    }

    // A switch that has held what the shadow did in every slot would only be confirmed by itself.
    [[nodiscard]] bool is_the_switch_itself() const {
        std::uint64_t to_come = 0;
        for (const std::uint64_t next : free_from_) {
            const std::uint64_t held = next - std::min(next, last_slot_);
            to_come += held * (held - 1) / 2;
        }
        return all_waited_ - to_come == real_area_;
    }

    std::vector<std::uint64_t> free_from_;  // The slot in which each output could start a cell.
    std::optional<double> arrival_rate_;
    std::optional<shadow_mean> mean_;
    counts batch_;
    counts measured_;
    std::uint64_t all_waited_ = 0;
    std::uint64_t last_slot_ = 0;
    std::uint64_t backlog_ = 0;  // Of the real switch.
    std::uint64_t real_area_ = 0;
    bool has_lost_ = false;
    double sampled_ = 0;
    unsigned turn_ = 0;
    std::size_t first_sum_ = 0;
};

}  // namespace

std::unique_ptr<slot_observer> make_shadow_queues(const scenario& subject) {
    if (subject.is("traffic", "saturated") || subject.has("frame") ||
        subject.optional_integer("channels").value_or(1) > 1) {
        return nullptr;
    }
    std::optional<double> arrival_rate;
    std::optional<shadow_mean> mean;
    if (!subject.is("controls", "off") &&
        (subject.is("traffic", "bernoulli") || subject.is("traffic", "packets")) &&
        subject.optional_integer("fanout").value_or(1) == 1) {
        const demand& offered = demand_of(subject);
        arrival_rate = std::accumulate(offered.input_loads.begin(), offered.input_loads.end(), 0.0);
        mean = shadow_mean::of(offered);
    }
    return std::make_unique<shadow_queues>(subject.count("outputs"), arrival_rate, std::move(mean));
}

}  // namespace crosspoint::tb
