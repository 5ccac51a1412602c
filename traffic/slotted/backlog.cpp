#include <algorithm>
#include <numeric>

#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class backlog_source final : public streamed_source<backlog_source> {
public:
    backlog_source(unsigned queues, unsigned depth, const pattern& destinations, std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          depth_(depth),
          width_(destinations.outputs() / queues),
          fed_(std::size_t{destinations.inputs()} * queues),
          within_queue_(split_by_queue(destinations)) {}

    void emit(std::uint64_t slot, const cell_list& departed, cell_list& arrivals) override {
        if (slot == 0) {
            fill(arrivals);
            return;
        }
        cell* next = arrivals.open(departed.size());
        for (const cell gone : departed) {
            *next++ = width_ == 1 ? cell(slot, gone.input(), gone.output())
                                  : draw(slot, gone.input(), gone.output() / width_);
        }
        arrivals.close(next);
    }

    [[nodiscard]] bool keeps_queues_full() const override { return true; }

private:
    [[nodiscard]] unsigned queues() const {
        return static_cast<unsigned>(fed_.size()) / streams_.size();
    }

    // Notes which queues get traffic, and returns the pattern with a row for each queue.
    pattern split_by_queue(const pattern& destinations) {
        const auto rows = static_cast<unsigned>(fed_.size());
        std::vector<double> weights(std::size_t{rows} * width_);
        for (unsigned row = 0; row < rows; ++row) {
            const auto first = weights.begin() + row * width_;
            for (unsigned offset = 0; offset < width_; ++offset) {
                first[offset] =
                    destinations.share(row / queues(), row % queues() * width_ + offset);
            }
            fed_[row] = std::accumulate(first, first + width_, 0.0) > 0;
            if (!fed_[row]) std::fill_n(first, width_, 1.0);
        }
        if (width_ == 1 || destinations.is_uniform()) return pattern::uniform(rows, width_);
        return {rows, width_, std::move(weights)};
    }

    cell draw(std::uint64_t slot, unsigned input, unsigned queue) {
        const unsigned offset = within_queue_.draw(input * queues() + queue, streams_[input]);
        return {slot, input, queue * width_ + offset};
    }

    void fill(cell_list& arrivals) {
        for (unsigned row = 0; row < fed_.size(); ++row) {
            for (unsigned copy = 0; fed_[row] && copy < depth_; ++copy) {
                arrivals.push_back(draw(0, row / queues(), row % queues()));
            }
        }
    }

    unsigned depth_;
    unsigned width_;  // Outputs for each queue.
    std::vector<bool> fed_;
    pattern within_queue_;
};

}  // namespace

std::unique_ptr<cell_source> make_backlog_source(unsigned queues, unsigned depth,
                                                 const pattern& destinations, std::uint64_t seed) {
    return std::make_unique<backlog_source>(queues, depth, destinations, seed);
}

}  // namespace crosspoint::traffic
