#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class bernoulli_source final : public streamed_source<bernoulli_source> {
public:
    bernoulli_source(const std::vector<double>& loads, const pattern& destinations,
                     std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          sends_(loads.begin(), loads.end()),
          destinations_(destinations) {}

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        const unsigned inputs = destinations_.inputs();
        cell* next = arrivals.open(inputs);
        if (destinations_.is_uniform()) {
            // One draw times the outputs gives the output as its whole part, and a coin as its
            // fraction. Each outcome has its probability to within 2^-64.
            __extension__ using wide = unsigned __int128;
            const unsigned outputs = destinations_.outputs();
            random_stream* const streams = &streams_[0];
            const coin* const sends = sends_.data();
            for (unsigned input = 0; input < inputs; ++input) {
                const wide scaled = wide{streams[input]()} * outputs;
                *next = cell(slot, input, static_cast<unsigned>(scaled >> 64));
                next += sends[input].heads(static_cast<std::uint64_t>(scaled)) ? 1 : 0;
            }
        } else {
            for (unsigned input = 0; input < inputs; ++input) {
                if (!sends_[input](streams_[input])) continue;
                *next++ = cell(slot, input, destinations_.draw(input, streams_[input]));
            }
        }
        arrivals.close(next);
    }

private:
    std::vector<coin> sends_;
    pattern destinations_;
};

}  // namespace

std::unique_ptr<cell_source> make_bernoulli_source(const std::vector<double>& loads,
                                                   const pattern& destinations,
                                                   std::uint64_t seed) {
    return std::make_unique<bernoulli_source>(loads, destinations, seed);
}

}  // namespace crosspoint::traffic
