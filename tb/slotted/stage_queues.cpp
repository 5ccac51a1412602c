#include "tb/slotted/stage_queues.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace crosspoint::tb {
namespace {

struct core_traffic {
    void note(const rtl::cell_list& now_crossed, const rtl::cell_list& now_dropped) {
        crossed = now_crossed;
        dropped = now_dropped;
    }

    rtl::cell_list crossed;
    rtl::cell_list dropped;
};

class length_moments {
public:
    explicit length_moments(std::size_t queues) : lengths_(queues) {}

    void change(std::size_t queue, std::int64_t by) {
        squares_ += by * (2 * lengths_[queue] + by);
        cells_ += by;
        lengths_[queue] += by;
        if (lengths_[queue] > peak_) past_peak_.push_back(queue);
    }
    /// The longest that a queue was at the end of a slot, since `restart_peak`.
    [[nodiscard]] std::int64_t peak() const { return peak_; }
    void restart_peak() { peak_ = *std::max_element(lengths_.begin(), lengths_.end()); }
    void end_slot() {
        for (const std::size_t queue : past_peak_) peak_ = std::max(peak_, lengths_[queue]);
        past_peak_.clear();
        cell_slots_ += static_cast<double>(cells_);
        square_slots_ += static_cast<double>(squares_);
    }

    /// The mean and the variance, named `prefix` and "mean" or "variance".
    std::pair<metric_plan, metric_plan> declare(measurement_plan& plan, const std::string& prefix) {
        first_sum_ = plan.add_sums(2);
        const double each = 1 / static_cast<double>(lengths_.size());
        return {{prefix + "mean", first_sum_, time_sum, each},
                {prefix + "variance", first_sum_ + 1, time_sum, each, first_sum_}};
    }
    void collect(batch& into) {
        into.sums[first_sum_] = std::exchange(cell_slots_, 0);
        into.sums[first_sum_ + 1] = std::exchange(square_slots_, 0);
    }

private:
    std::vector<std::int64_t> lengths_;
    std::int64_t peak_ = 0;
    std::vector<std::size_t> past_peak_;  // At some point in this slot.
    std::int64_t cells_ = 0;
    std::int64_t squares_ = 0;
    double cell_slots_ = 0;
    double square_slots_ = 0;
    std::size_t first_sum_ = 0;
};

class stage_monitor final : public slot_observer {
public:
    stage_monitor(rtl::switch_size size, unsigned queues, std::shared_ptr<const core_traffic*> core)
        : queues_(queues),
          column_of_(size.outputs),
          core_(std::move(core)),
          inputs_(std::size_t{size.inputs} * queues),
          outputs_(size.outputs) {
        for (unsigned output = 0; output < size.outputs; ++output) {
            column_of_[output] = output / (size.outputs / queues);
        }
    }

    void declare(measurement_plan& plan) override {
        auto [mean, variance] = inputs_.declare(plan, "queue_");
        const auto [output_mean, output_variance] = outputs_.declare(plan, "output_queue_");
        if (!plan.delay_step) return;  // The sources are kept full.
        for (metric_plan& each : plan.metrics) {
            if (each.name == mean.name) each = mean;
            if (each.name == variance.name) each = variance;
        }
        mean.name = "input_queue_mean";
        plan.metrics.insert(plan.metrics.end(), {mean, output_mean, output_variance});
    }

    void observe(const slot_events& events) override {
        const core_traffic& core = **core_;
        for (const rtl::cell seen : events.ports->entered) inputs_.change(queue_of(seen), 1);
        for (const rtl::cell seen : core.crossed) {
            inputs_.change(queue_of(seen), -1);
            outputs_.change(seen.output(), 1);
        }
        // The switch's drops hold the core's too, which never were in an output queue.
        for (const rtl::cell seen : core.dropped) {
            inputs_.change(queue_of(seen), -1);
            outputs_.change(seen.output(), 1);
        }
        for (const rtl::cell seen : events.drops) outputs_.change(seen.output(), -1);
        for (const rtl::cell seen : events.departures) outputs_.change(seen.output(), -1);
        if (!events.counts) return;
        inputs_.end_slot();
        outputs_.end_slot();
    }

    void collect(batch& into) override {
        inputs_.collect(into);
        outputs_.collect(into);
    }

    void discard_past() override {
        inputs_.restart_peak();
        outputs_.restart_peak();
    }

    // The scoreboard's queues run through both stages.
    void finish(result& measured) override {
        if (!measured.figures.contains("queue_max")) return;
        measured.figures["queue_max"] =
            static_cast<double>(std::max(inputs_.peak(), outputs_.peak()));
        measured.figures["input_queue_max"] = static_cast<double>(inputs_.peak());
        measured.figures["output_queue_max"] = static_cast<double>(outputs_.peak());
    }

private:
    [[nodiscard]] std::size_t queue_of(rtl::cell seen) const {
        return std::size_t{seen.input()} * queues_ + column_of_[seen.output()];
    }

    unsigned queues_;
    std::vector<unsigned> column_of_;
    std::shared_ptr<const core_traffic*> core_;
    length_moments inputs_;
    length_moments outputs_;
};

}  // namespace

stage_queues make_stage_queues(rtl::switch_size size, unsigned queues_per_input) {
    const auto core = std::make_shared<const core_traffic*>(nullptr);
    const auto tap = [core](rtl::circuit& parts, rtl::link<rtl::cell_list> crossed,
                            rtl::link<rtl::cell_list> dropped) {
        const auto probe = parts.add_block("core_probe", [] { return core_traffic{}; });
        parts.step<&core_traffic::note>(probe, crossed, dropped);
        parts.watch(probe, [core](const core_traffic& built) { *core = &built; });
    };
    return {tap, std::make_unique<stage_monitor>(size, queues_per_input, core),
            [core]() -> const rtl::cell_list& { return (*core)->crossed; },
            [core]() -> const rtl::cell_list& { return (*core)->dropped; }};
}

}  // namespace crosspoint::tb
