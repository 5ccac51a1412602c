// The unknown is P(level, phase of the period before), times a scale for each level that makes all
// levels about as heavy. An absolute tolerance then gives the rarest loss a small relative error.

#include "analytical/load_balanced/kronecker_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytical/markov/matrix_free.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double tolerance_per_input = 3e-14;
constexpr int max_rescalings = 12;

// Summing repeats of a phase magnifies rounding by 1 / (1 − this) at most.
constexpr double summed_share_of_repeats = 0.98;

void mix_runs(const small_matrix& period, std::size_t run, const double* from, double* to) {
    for (std::size_t next = 0; next < period.size(); ++next, to += run) {
        std::fill_n(to, run, 0.0);
        for (std::size_t now = 0; now < period.size(); ++now) {
            const double probability = period[now][next];
            for (std::size_t k = 0; k < run; ++k) to[k] += probability * from[now * run + k];
        }
    }
}

std::size_t next_level(std::size_t level, std::size_t senders, std::size_t levels) {
    return std::clamp<std::size_t>(level + senders, 1, levels) - 1;
}

}  // namespace

kronecker_chain::kronecker_chain(const std::vector<input_chain>& chains, std::size_t levels,
                                 double decay)
    : chains_(chains), levels_(levels), repeats_{summed_share_of_repeats} {
    for (const input_chain& chain : chains) {
        const std::size_t stride = strides_.emplace_back(phases());
        sending_.resize(stride * chain.states());
        repeats_.resize(phases());
        for (std::size_t phase = phases(); phase-- > 0;) {
            const std::size_t own = phase / stride;
            sending_[phase] = sending_[phase % stride] + (own == 0 ? 1 : 0);
            repeats_[phase] = repeats_[phase % stride] * chain.period()[own][own];
        }
    }
    // The cap keeps the scale's ratio over one period finite at the lightest loads.
    decay = std::min(decay, 300 / static_cast<double>(chains.size()));
    for (std::size_t level = 0; level < levels; ++level)
        log_scale_.push_back(decay * static_cast<double>(level));
}

stationary_distribution kronecker_chain::solve() {
    stationary_distribution solved{independent_start()};
    std::vector<double>& values = solved.probability;
    const double tolerance = tolerance_per_input * static_cast<double>(chains_.size());
    int rescalings = 0;
    do {
        tabulate_rescaling();
        solved = stationary_by_krylov([this](const auto& from, auto& to) { step(from, to); },
                                      values, tolerance);
    } while (++rescalings < max_rescalings && even_out_levels(solved.probability));

    advance_phase(values, advanced_);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] *= std::exp(-log_scale_[k % levels_]);
    const double total = std::reduce(values.begin(), values.end());
    for (double& value : values) value /= total;
    return solved;
}

std::vector<double> kronecker_chain::independent_start() const {
    std::vector<double> start;
    for (std::size_t phase = 0; phase < phases(); ++phase) {
        double probability = 1;
        for (std::size_t k = 0; k < chains_.size(); ++k)
            probability *= chains_[k].stationary()[state(phase, k)];
        start.insert(start.end(), levels_, probability);
    }
    return start;
}

/// At light load the upper levels are far lighter than their decay alone says. Returns whether
/// they were, and have been scaled up.
bool kronecker_chain::even_out_levels(std::vector<double>& values) {
    std::vector<double> heaviest_from(levels_, 0.0);
    for (std::size_t k = 0; k < values.size(); ++k) heaviest_from[k % levels_] += values[k];
    for (std::size_t level = levels_ - 1; level > 0; --level) {
        heaviest_from[level - 1] = std::max(heaviest_from[level - 1], heaviest_from[level]);
    }
    if (heaviest_from.back() > 3e-3 * heaviest_from.front()) return false;

    std::vector<double> gain(levels_);
    for (std::size_t level = 0; level < levels_; ++level) {
        // What lies near the tolerance is noise, so one pass goes only so far.
        gain[level] = 1 / std::max(heaviest_from[level] / heaviest_from[0], 1e-10);
        log_scale_[level] += std::log(gain[level]);
    }
    for (std::size_t k = 0; k < values.size(); ++k) values[k] *= gain[k % levels_];
    return true;
}

void kronecker_chain::tabulate_rescaling() {
    rescaling_.assign(chains_.size() + 1, std::vector<double>(levels_));
    for (std::size_t senders = 0; senders <= chains_.size(); ++senders) {
        for (std::size_t level = 0; level < levels_; ++level) {
            const std::size_t next = next_level(level, senders, levels_);
            rescaling_[senders][level] = std::exp(log_scale_[next] - log_scale_[level]);
        }
    }
}

void kronecker_chain::advance_phase(std::vector<double>& values,
                                    std::vector<double>& scratch) const {
    scratch.resize(values.size());
    for (std::size_t k = 0; k < chains_.size(); ++k) {
        const small_matrix& period = chains_[k].period();
        const std::size_t run = strides_[k] * levels_;
        for (std::size_t block = 0; block < values.size(); block += run * period.size()) {
            mix_runs(period, run, &values[block], &scratch[block]);
        }
        values.swap(scratch);
    }
}

// With phase step T, level step S and the repeats D on the diagonal, y = y T S is solved as
// y = y (T − D) S (1 − D S)⁻¹. That passes over a long packet's many periods in one step.
void kronecker_chain::step(const std::vector<double>& from, std::vector<double>& to) {
    advanced_ = from;
    advance_phase(advanced_, to);
    std::fill(to.begin(), to.end(), 0.0);
    for (std::size_t phase = 0; phase < phases(); ++phase) {
        const std::size_t senders = sending_[phase];
        const double repeats = repeats_[phase];
        const std::size_t base = phase * levels_;
        // In the direction that the level moves, so that each is complete before it is left.
        for (std::size_t k = 0; k < levels_; ++k) {
            const std::size_t level = senders == 0 ? levels_ - 1 - k : k;
            const std::size_t next = next_level(level, senders, levels_);
            const double changed = advanced_[base + level] - repeats * from[base + level];
            double& here = to[base + level];
            if (next == level) {
                here = (here + changed) / (1 - repeats);
            } else {
                to[base + next] += (changed + repeats * here) * rescaling_[senders][level];
            }
        }
    }
}

}  // namespace crosspoint::analytical
