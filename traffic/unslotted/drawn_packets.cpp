#include "traffic/unslotted/drawn_packets.hpp"

#include <boost/random/exponential_distribution.hpp>
#include <cmath>

#include "traffic/earliest.hpp"

namespace crosspoint::traffic {
namespace {

class poisson_process final : public arrival_process {
public:
    poisson_process(double rate, random_stream stream) : mean_gap_(1 / rate), stream_(stream) {}

    double next_gap() override {
        if (std::isinf(mean_gap_)) return mean_gap_;
        return mean_gap_ * boost::random::exponential_distribution<>()(stream_);
    }

private:
    double mean_gap_;
    random_stream stream_;
};

// Doubles that are not negative are in the order of their bits, so the timers hold those.
class merged_inputs final : public packet_source {
public:
    merged_inputs(std::vector<std::unique_ptr<arrival_process>> inputs, packet_maker maker)
        : inputs_(std::move(inputs)),
          maker_(std::move(maker)),
          next_(static_cast<unsigned>(inputs_.size())) {
        for (unsigned input = 0; input < inputs_.size(); ++input) draw_after(input, 0);
    }

    std::optional<packet_arrival> next() override {
        const auto time = std::bit_cast<double>(next_.time());
        if (!std::isfinite(time)) return std::nullopt;
        const unsigned input = next_.timer();
        draw_after(input, time);
        return maker_.make(input, time);
    }

private:
    void draw_after(unsigned input, double time) {
        next_.set(input, std::bit_cast<std::uint64_t>(time + inputs_[input]->next_gap()));
    }

    std::vector<std::unique_ptr<arrival_process>> inputs_;
    packet_maker maker_;
    earliest next_;
};

}  // namespace

packet_maker::packet_maker(pattern destinations, packet_lengths lengths, std::uint64_t seed)
    : destinations_(std::move(destinations)),
      lengths_(std::move(lengths)),
      destination_streams_(seed, "destination", destinations_.inputs()),
      length_streams_(seed, "length", destinations_.inputs()) {}

std::unique_ptr<arrival_process> poisson_arrivals(double rate, std::uint64_t seed, unsigned input) {
    return std::make_unique<poisson_process>(rate, random_stream(seed, "arrival", input));
}

std::unique_ptr<packet_source> merge_inputs(std::vector<std::unique_ptr<arrival_process>> inputs,
                                            packet_maker maker) {
    return std::make_unique<merged_inputs>(std::move(inputs), std::move(maker));
}

}  // namespace crosspoint::traffic
