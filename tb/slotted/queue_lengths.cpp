#include "tb/slotted/queue_lengths.hpp"

#include <crosspoint/tb/result.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace crosspoint::tb {
namespace {

class queue_length_monitor final : public slot_observer {
public:
    // An odd period does not fall into step with a scheduler's rotation over 2ⁿ ports.
    explicit queue_length_monitor(const scoreboard& board)
        : board_(board), period_(std::clamp<std::size_t>(board.queues(), 16, 4096) | 1) {}

    void declare(measurement_plan& /*plan*/) override {}
    void collect(batch& /*into*/) override {}

    void observe(const slot_events& events) override {
        if (!events.counts || ++waited_ < period_) [[likely]]
            return;
        waited_ = 0;
        readings_ += board_.queues();
        board_.count_lengths(counts_);
    }

    void discard_past() override {
        counts_.assign(longest, 0);
        readings_ = 0;
    }

    void finish(result& measured) override {
        while (!counts_.empty() && counts_.back() == 0) counts_.pop_back();
        if (counts_.empty() || measured.stable == false) return;
        for (double& count : counts_) count /= static_cast<double>(readings_);
        measured.simulated_distributions["queue"] = {1, counts_};
    }

private:
    static constexpr std::uint64_t longest = 4096;

    const scoreboard& board_;
    std::size_t period_;
    std::size_t waited_ = 0;
    std::uint64_t readings_ = 0;
    std::vector<double> counts_ = std::vector<double>(longest);
};

}  // namespace

std::unique_ptr<slot_observer> make_queue_length_monitor(const scoreboard& board) {
    return std::make_unique<queue_length_monitor>(board);
}

}  // namespace crosspoint::tb
