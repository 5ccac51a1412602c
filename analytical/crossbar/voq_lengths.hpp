#pragma once

/// What the Markov chains of whole VOQ switches share.

#include <crosspoint/analytical/crossbar.hpp>

#include <cstddef>
#include <vector>

#include "analytical/crossbar/pim_matchings.hpp"

namespace crosspoint::analytical {

using rate_matrix = std::vector<std::vector<double>>;

/// Throws std::invalid_argument unless they are probabilities of the crossbar's shape.
void require_rates(const pim_crossbar& crossbar, const rate_matrix& rates);

std::vector<voq_ports> voqs_with_traffic(const rate_matrix& rates);

/// Which VOQs are offered a cell in one slot: at most one of each input.
voq_set_distribution arrival_sets(const rate_matrix& rates, const std::vector<voq_ports>& voqs);

/// The length of each VOQ at the end of a slot, as the digits of a number in base buffer + 1.
class voq_lengths {
public:
    /// Throws too_large. `buffer` is at least one.
    voq_lengths(const std::vector<voq_ports>& voqs, std::size_t buffer);

    [[nodiscard]] std::size_t buffer() const { return buffer_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    /// The furthest that a slot can move the state.
    [[nodiscard]] std::size_t band() const { return band_; }
    [[nodiscard]] std::size_t length(std::size_t state, std::size_t voq) const {
        return state / strides_[voq] % (buffer_ + 1);
    }
    [[nodiscard]] voq_set holding(std::size_t state, std::size_t cells) const {
        voq_set set = 0;
        for (std::size_t v = 0; v < strides_.size(); ++v) {
            if (length(state, v) >= cells) set |= voq_set{1} << v;
        }
        return set;
    }
    [[nodiscard]] voq_set full(std::size_t state) const { return holding(state, buffer_); }

    /// How far the state moves when each VOQ of the set gains a cell.
    [[nodiscard]] std::size_t distance(voq_set set) const {
        std::size_t sum = 0;
        for (std::size_t v = 0; v < strides_.size(); ++v) sum += (set >> v & 1U) * strides_[v];
        return sum;
    }

private:
    std::size_t buffer_;
    std::size_t size_ = 1;
    std::size_t band_ = 0;
    std::vector<std::size_t> strides_;
};

/// From the probability of each state of the VOQs with traffic. The residual is left at 0.
pim_chain_result figures_of_lengths(const voq_lengths& space, const rate_matrix& rates,
                                    const std::vector<double>& probability);

}  // namespace crosspoint::analytical
