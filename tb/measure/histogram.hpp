#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace crosspoint::tb {

/// Counts of whole numbers: exact below 1024, and in bins of at most 0.2% above.
class histogram {
public:
    void add(std::uint64_t value, std::uint64_t times = 1) {
        const std::size_t bin = bin_of(value);
        if (bin >= counts_.size()) [[unlikely]]
            resize(bin + 1);
        counts_[bin] += times;
    }
    void merge(const histogram& other) {
        if (other.counts_.size() > counts_.size()) resize(other.counts_.size());
        for (std::size_t bin = 0; bin < other.counts_.size(); ++bin) {
            counts_[bin] += other.counts_[bin];
        }
    }

    [[nodiscard]] const std::vector<std::uint64_t>& counts() const { return counts_; }

    /// The least value in a bin.
    static std::uint64_t start_of(std::size_t bin) {
        if (bin < exact_below) return bin;
        return (per_octave + bin % per_octave) << (bin / per_octave - 1);
    }

private:
    static constexpr std::uint64_t per_octave = 512;
    static constexpr std::uint64_t exact_below = 2 * per_octave;

    static std::size_t bin_of(std::uint64_t value) {
        const auto shift = std::bit_width(value / per_octave | 1) - 1;
        return shift * per_octave + (value >> shift);
    }

    [[gnu::noinline]] void resize(std::size_t bins) { counts_.resize(bins); }

    std::vector<std::uint64_t> counts_;
};

}  // namespace crosspoint::tb
