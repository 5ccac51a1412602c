#pragma once

#include <vector>

#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {

/// A VOQ together with the state of every input that feeds it.
///
/// The phase is those states, as the digits of a number. A period multiplies it by the Kronecker
/// product of the inputs' matrices, one factor at a time, so that the product is never formed.
/// Vectors are indexed by phase · levels + level.
class kronecker_chain {
public:
    /// `chains` must outlive this object. `decay` is their level_decay.
    kronecker_chain(const std::vector<input_chain>& chains, std::size_t levels, double decay);

    [[nodiscard]] std::size_t phases() const { return sending_.size(); }
    [[nodiscard]] std::size_t levels() const { return levels_; }
    [[nodiscard]] std::size_t state(std::size_t phase, std::size_t chain) const {
        return phase / strides_[chain] % chains_[chain].states();
    }

    /// P(level after reading, phase of the period that follows). Throws not_converged.
    stationary_distribution solve();

private:
    [[nodiscard]] std::vector<double> independent_start() const;
    bool even_out_levels(std::vector<double>& values);
    void tabulate_rescaling();
    void advance_phase(std::vector<double>& values, std::vector<double>& scratch) const;
    void step(const std::vector<double>& from, std::vector<double>& to);

    const std::vector<input_chain>& chains_;
    std::size_t levels_;
    std::vector<std::size_t> strides_;
    std::vector<std::size_t> sending_{0};  ///< By phase: how many inputs send.
    std::vector<double> repeats_;          ///< By phase: nearly P(the next period has it too).
    std::vector<double> log_scale_;        ///< By level.
    small_matrix rescaling_;  ///< [senders][level]: the scale's ratio over that period.
    std::vector<double> advanced_;
};

}  // namespace crosspoint::analytical
