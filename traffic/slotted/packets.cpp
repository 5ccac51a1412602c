#include <algorithm>

#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class packet_cell_source final : public streamed_source<packet_cell_source> {
public:
    packet_cell_source(const packet_parameters& packets, const pattern& destinations,
                       std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          starts_(packets.start.begin(), packets.start.end()),
          ends_(packets.end.begin(), packets.end.end()),
          destinations_(destinations),
          sending_to_(destinations.inputs(), idle),
          longest_mean_(1 / *std::min_element(packets.end.begin(), packets.end.end())) {
        for (unsigned input = 0; input < destinations.inputs(); ++input) {
            draw_steady_state(input, packets);
        }
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* next = arrivals.open(sending_to_.size());
        for (unsigned input = 0; input < sending_to_.size(); ++input) {
            random_stream& stream = streams_[input];
            unsigned output = sending_to_[input];
            unsigned marks = 0;
            if (output == idle) {
                if (!starts_[input](stream)) continue;
                output = destinations_.draw(input, stream);
                marks = cell::first;
            }
            const bool ends = ends_[pair(input, output)](stream);
            *next++ = cell(slot, input, output, marks | (ends ? cell::last : 0));
            sending_to_[input] = ends ? idle : output;
        }
        arrivals.close(next);
    }

    [[nodiscard]] double memory_slots() const override { return longest_mean_; }

private:
    static constexpr unsigned idle = ~0U;

    [[nodiscard]] unsigned pair(unsigned input, unsigned output) const {
        return ends_.size() == 1 ? 0 : input * destinations_.outputs() + output;
    }

    // Between slots, an unfinished packet for output j has weight q t_j (1 - p_j) / p_j against a
    // free line's 1. A packet under way at slot 0 has no cell marked first.
    void draw_steady_state(unsigned input, const packet_parameters& packets) {
        double total = 1;
        for (unsigned output = 0; output < destinations_.outputs(); ++output) {
            const double end = packets.end[pair(input, output)];
            const double weight =
                packets.start[input] * destinations_.share(input, output) * (1 - end) / end;
            total += weight;
            if (coin(weight / total)(streams_[input])) sending_to_[input] = output;
        }
    }

    std::vector<coin> starts_;
    std::vector<coin> ends_;
    pattern destinations_;
    std::vector<unsigned> sending_to_;
    double longest_mean_;
};

}  // namespace

double start_probability(double load, double mean_length) {
    return load / (mean_length * (1 - load) + load);
}

std::unique_ptr<cell_source> make_packet_source(const packet_parameters& packets,
                                                const pattern& destinations, std::uint64_t seed) {
    return std::make_unique<packet_cell_source>(packets, destinations, seed);
}

}  // namespace crosspoint::traffic
