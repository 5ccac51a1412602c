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
            // Drawing an output that may go unused costs less than a mispredicted branch.
            const unsigned outputs = destinations_.outputs();
            for (unsigned input = 0; input < inputs; ++input) {
                random_stream stream = streams_[input];
                *next = cell(slot, input, stream.below(outputs));
                next += sends_[input](stream) ? 1 : 0;
                streams_[input] = stream;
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
