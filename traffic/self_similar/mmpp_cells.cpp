#include "traffic/self_similar/mmpp_cells.hpp"

#include <algorithm>
#include <cmath>

#include "traffic/port_streams.hpp"
#include "traffic/self_similar/mmpp_arrivals.hpp"

namespace crosspoint::traffic {
namespace {

// How long a line's backlog takes to forget, from reflected Brownian motion; endless at load 1.
double backlog_memory(const mmpp& process) {
    return process.variance_rate() / std::pow(1 - process.mean_rate(), 2);
}

class mmpp_cell_source final : public cell_source {
public:
    mmpp_cell_source(const std::vector<mmpp>& processes, const pattern& destinations,
                     std::uint64_t seed)
        : destinations_(destinations),
          streams_(seed, "source", destinations.inputs()),
          memory_slots_(mixing_time(processes)),
          input_memory_slots_(longest_mixing_time(processes)) {
        for (const mmpp& process : processes) {
            lines_.push_back(
                {mmpp_arrivals(process, random_stream(seed, "arrivals", lines_.size()))});
            memory_slots_ = std::max(memory_slots_, backlog_memory(process));
        }
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* next = arrivals.open(lines_.size());
        for (unsigned input = 0; input < lines_.size(); ++input) {
            line& each = lines_[input];
            each.waiting += each.arrivals.next_count();
            if (each.waiting == 0) continue;
            --each.waiting;
            *next++ = cell(slot, input, destinations_.draw(input, streams_[input]));
        }
        arrivals.close(next);
    }

    [[nodiscard]] double memory_slots() const override { return memory_slots_; }
    [[nodiscard]] double input_memory_slots() const override { return input_memory_slots_; }

    [[nodiscard]] std::unique_ptr<cell_source> branch(std::uint64_t salt) const override {
        auto copy = std::make_unique<mmpp_cell_source>(*this);
        copy->streams_.branch(salt);
        for (line& each : copy->lines_) each.arrivals.branch(salt);
        return copy;
    }

private:
    struct line {
        mmpp_arrivals arrivals;
        std::uint64_t waiting = 0;
    };

    pattern destinations_;
    port_streams streams_;
    std::vector<line> lines_;
    double memory_slots_;
    double input_memory_slots_;
};

}  // namespace

std::unique_ptr<cell_source> make_mmpp_source(const std::vector<mmpp>& processes,
                                              const pattern& destinations, std::uint64_t seed) {
    return std::make_unique<mmpp_cell_source>(processes, destinations, seed);
}

}  // namespace crosspoint::traffic
