#include "traffic/unslotted/drawn_packets.hpp"

#include <algorithm>
#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <cmath>

#include "support/earliest.hpp"

namespace crosspoint::traffic {
namespace {

class poisson_process final : public arrival_process {
public:
    poisson_process(double rate, random_stream stream) : mean_gap_(1 / rate), stream_(stream) {}

    double next_gap() override {
        double gap = 0;
        draw_gaps({&gap, 1});
        return gap;
    }

    [[gnu::flatten]] void draw_gaps(std::span<double> gaps) override {
        const double mean = mean_gap_;
        if (std::isinf(mean)) return std::fill(gaps.begin(), gaps.end(), mean);
        random_stream stream = stream_;
        for (double& gap : gaps) gap = mean * boost::random::exponential_distribution<>()(stream);
        stream_ = stream;
    }

private:
    double mean_gap_;
    random_stream stream_;
};

// Doubles that are not negative are in the order of their bits, so the timers hold those.
class merged_inputs final : public packet_source {
public:
    merged_inputs(std::vector<std::unique_ptr<arrival_process>> processes, packet_maker maker)
        : processes_(std::move(processes)),
          maker_(std::move(maker)),
          gaps_(processes_.size()),
          second_(processes_.size()),
          next_(static_cast<unsigned>(processes_.size())) {
        for (unsigned input = 0; input < processes_.size(); ++input) {
            draw_further(input);
            move_on(input);
        }
    }

    std::optional<packet_arrival> next() override {
        packet_arrival packet;
        return read({&packet, 1}) == 1 ? std::optional(packet) : std::nullopt;
    }

    std::size_t read(std::span<packet_arrival> packets) override {
        std::size_t count = 0;
        for (; count < packets.size(); ++count) {
            const auto time = std::bit_cast<double>(next_.time());
            if (!std::isfinite(time)) break;
            packets[count].time = time;
            packets[count].input = next_.timer();
            move_on(next_.timer());
        }
        maker_.complete(packets.first(count));
        return count;
    }

private:
    // Drawn ahead, so that finding the next input never waits for a random number.
    using gap_store = std::array<double, 32>;
    struct second_packet {
        double time = 0;
        std::size_t gaps_used = gap_store().size();
    };

    void move_on(unsigned input) {
        next_.set(input, std::bit_cast<std::uint64_t>(second_[input].time));
        draw_further(input);
    }

    void draw_further(unsigned input) {
        second_packet& own = second_[input];
        if (own.gaps_used == gaps_[input].size()) [[unlikely]] {
            processes_[input]->draw_gaps(gaps_[input]);
            own.gaps_used = 0;
        }
        own.time += gaps_[input][own.gaps_used++];
    }

    std::vector<std::unique_ptr<arrival_process>> processes_;
    packet_maker maker_;
    std::vector<gap_store> gaps_;
    std::vector<second_packet> second_;  // Each input's packet after its next.
    support::earliest next_;
};

}  // namespace

packet_maker::packet_maker(pattern destinations, packet_lengths lengths, std::uint64_t seed)
    : destinations_(std::move(destinations)),
      lengths_(std::move(lengths)),
      destination_streams_(seed, "destination", destinations_.inputs()),
      length_streams_(seed, "length", destinations_.inputs()) {}

[[gnu::flatten]] void packet_maker::complete(std::span<packet_arrival> packets) {
    for (packet_arrival& packet : packets) {
        random_stream& stream = length_streams_[packet.input];
        packet.length = lengths_.is_exponential()
                            ? boost::random::exponential_distribution<>()(stream)
                            : lengths_.draw(stream);
        packet.output = destinations_.draw(packet.input, destination_streams_[packet.input]);
    }
}

std::unique_ptr<arrival_process> poisson_arrivals(double rate, std::uint64_t seed, unsigned input) {
    return std::make_unique<poisson_process>(rate, random_stream(seed, "arrival", input));
}

std::unique_ptr<packet_source> merge_inputs(std::vector<std::unique_ptr<arrival_process>> inputs,
                                            packet_maker maker) {
    return std::make_unique<merged_inputs>(std::move(inputs), std::move(maker));
}

}  // namespace crosspoint::traffic
