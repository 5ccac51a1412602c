#include "traffic/slotted/batches.hpp"

#include <boost/random/discrete_distribution.hpp>

#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class batch_source final : public streamed_source<batch_source> {
public:
    batch_source(const std::vector<double>& batch, unsigned outputs, unsigned inputs_each,
                 std::uint64_t seed)
        : streamed_source(seed, outputs),
          sizes_(batch.begin(), batch.end()),
          outputs_(outputs),
          inputs_each_(inputs_each) {}

    // Each input sends with the share of the cells left among the inputs left (Knuth's algorithm
    // S).
    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* next = arrivals.open(std::size_t{outputs_} * inputs_each_);
        for (unsigned output = 0; output < outputs_; ++output) {
            random_stream& stream = streams_[output];
            unsigned cells = sizes_(stream);
            for (unsigned input = 0; cells > 0; ++input) {
                if (stream.below(inputs_each_ - input) >= cells) continue;
                *next++ = cell(slot, output * inputs_each_ + input, output);
                --cells;
            }
        }
        arrivals.close(next);
    }

private:
    boost::random::discrete_distribution<unsigned> sizes_;
    unsigned outputs_;
    unsigned inputs_each_;
};

}  // namespace

std::unique_ptr<cell_source> make_batch_source(const std::vector<double>& batch, unsigned outputs,
                                               unsigned inputs_each, std::uint64_t seed) {
    return std::make_unique<batch_source>(batch, outputs, inputs_each, seed);
}

}  // namespace crosspoint::traffic
