#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>
#include <vector>

namespace crosspoint::tb {

/// Counts what each input sends to each output, for `result::pairs`.
class pair_tally {
public:
    pair_tally(unsigned inputs, unsigned outputs);

    void deliver(unsigned input, unsigned output, double delay) {
        tally& pair = at(input, output);
        ++pair.delivered;
        pair.delay += delay;
    }
    void lose(unsigned input, unsigned output) { ++at(input, output).lost; }
    void clear();

    /// Adds those of throughput, delay and loss that were simulated for the whole switch.
    void report(result& measured) const;

private:
    struct tally {
        std::uint64_t delivered = 0;
        std::uint64_t lost = 0;
        double delay = 0;
    };

    tally& at(unsigned input, unsigned output) {
        return tallies_[(input >> shift_) * columns_ + (output >> shift_)];
    }

    unsigned inputs_;
    unsigned outputs_;
    unsigned shift_;
    unsigned columns_;
    std::vector<tally> tallies_;
};

}  // namespace crosspoint::tb
