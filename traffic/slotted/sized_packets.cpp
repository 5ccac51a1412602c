#include "traffic/slotted/sized_packets.hpp"

#include <algorithm>
#include <boost/random/discrete_distribution.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <optional>

#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

using weighted_choice = boost::random::discrete_distribution<std::size_t>;

class sized_packet_source final : public streamed_source<sized_packet_source> {
public:
    sized_packet_source(const sized_packets& packets, const pattern& destinations,
                        std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          starts_(packets.start.begin(), packets.start.end()),
          destinations_(destinations),
          lines_(destinations.inputs()) {
        auto made = std::make_shared<lengths>();
        made->cells = packets.cells;
        if (!packets.weights.empty()) made->choice.emplace(packets.weights);
        lengths_ = std::move(made);
        packets.weights.empty() ? start_by_pair(packets) : start_by_mix(packets);
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* next = arrivals.open(lines_.size());
        for (unsigned input = 0; input < lines_.size(); ++input) {
            line& from = lines_[input];
            unsigned marks = 0;
            if (from.cells_left == 0) {
                random_stream& stream = streams_[input];
                if (!starts_[input](stream)) continue;
                from.output = destinations_.draw(input, stream);
                from.cells_left = lengths_->choice ? lengths_->cells[(*lengths_->choice)(stream)]
                                                   : fixed_length(input, from.output);
                marks = cell::first;
            }
            if (--from.cells_left == 0) marks |= cell::last;
            *next++ = cell(slot, input, from.output, marks);
        }
        arrivals.close(next);
    }

    [[nodiscard]] double memory_slots() const override { return memory_; }

private:
    struct lengths {
        std::vector<std::uint32_t> cells;
        std::optional<weighted_choice> choice;
    };
    struct line {
        std::uint32_t cells_left = 0;
        unsigned output = 0;
    };

    [[nodiscard]] std::uint32_t fixed_length(unsigned input, unsigned output) const {
        const std::vector<std::uint32_t>& cells = lengths_->cells;
        return cells[cells.size() == 1 ? 0 : input * destinations_.outputs() + output];
    }

    // Between slots, against a free line's weight of 1, a packet of L cells that is started with
    // probability s has weight s (L - 1), evenly over the 1 to L - 1 cells that may be left.
    void leave_unfinished(unsigned input, unsigned output, std::uint32_t cells) {
        lines_[input] = {
            boost::random::uniform_int_distribution<std::uint32_t>(1, cells - 1)(streams_[input]),
            output};
    }

    void start_by_pair(const sized_packets& packets) {
        memory_ = *std::max_element(packets.cells.begin(), packets.cells.end());
        for (unsigned input = 0; input < lines_.size(); ++input) {
            double total = 1;
            for (unsigned output = 0; output < destinations_.outputs(); ++output) {
                const std::uint32_t cells = fixed_length(input, output);
                const double weight =
                    packets.start[input] * destinations_.share(input, output) * (cells - 1);
                total += weight;
                if (coin(weight / total)(streams_[input])) leave_unfinished(input, output, cells);
            }
        }
    }

    void start_by_mix(const sized_packets& packets) {
        std::vector<double> unfinished;
        double weights = 0;
        double cells = 0;
        double squares = 0;
        for (std::size_t at = 0; at < packets.cells.size(); ++at) {
            const double length = packets.cells[at];
            unfinished.push_back(packets.weights[at] * (length - 1));
            weights += packets.weights[at];
            cells += packets.weights[at] * length;
            squares += packets.weights[at] * length * length;
        }
        memory_ = squares / cells;  // The mean length of the packet that a cell belongs to.
        if (cells <= weights) return;
        const weighted_choice under_way(unfinished);
        for (unsigned input = 0; input < lines_.size(); ++input) {
            random_stream& stream = streams_[input];
            const double weight = packets.start[input] * (cells / weights - 1);
            if (!coin(weight / (1 + weight))(stream)) continue;
            const unsigned output = destinations_.draw(input, stream);
            leave_unfinished(input, output, packets.cells[under_way(stream)]);
        }
    }

    std::vector<coin> starts_;
    pattern destinations_;
    std::shared_ptr<const lengths> lengths_;  // Shared among branches.
    std::vector<line> lines_;
    double memory_ = 1;
};

}  // namespace

std::unique_ptr<cell_source> make_sized_packet_source(const sized_packets& packets,
                                                      const pattern& destinations,
                                                      std::uint64_t seed) {
    return std::make_unique<sized_packet_source>(packets, destinations, seed);
}

}  // namespace crosspoint::traffic
