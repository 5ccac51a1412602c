#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>
#include <vector>

namespace crosspoint::tb {

/// Numbers the pairs of an input and an output, row by row. Beyond 64 ports a number stands for a
/// square block of them.
class pair_blocks {
public:
    pair_blocks(unsigned inputs, unsigned outputs);

    [[nodiscard]] unsigned of(unsigned input, unsigned output) const {
        return (input >> shift_) * columns_ + (output >> shift_);
    }
    [[nodiscard]] unsigned count() const { return of(inputs_ - 1, outputs_ - 1) + 1; }
    [[nodiscard]] unsigned side() const { return 1U << shift_; }
    [[nodiscard]] unsigned first_input(unsigned block) const { return block / columns_ << shift_; }
    [[nodiscard]] unsigned first_output(unsigned block) const { return block % columns_ << shift_; }
    [[nodiscard]] unsigned pairs_in(unsigned block) const;

private:
    unsigned inputs_;
    unsigned outputs_;
    unsigned shift_;
    unsigned columns_;
};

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

    tally& at(unsigned input, unsigned output) { return tallies_[blocks_.of(input, output)]; }

    pair_blocks blocks_;
    std::vector<tally> tallies_;
};

}  // namespace crosspoint::tb
