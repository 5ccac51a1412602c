#pragma once

/// The phase of a VOQ with identical inputs: how many are sending to it, sending elsewhere and
/// idle.

#include <array>
#include <cstddef>
#include <vector>

namespace crosspoint::analytical {

struct identical_inputs {
    std::size_t count;
    double start;  ///< q
    double end;    ///< p
    double share;  ///< t, above zero

    /// Phases are numbered by senders, and then by those sending elsewhere.
    [[nodiscard]] std::size_t phase(std::size_t senders, std::size_t elsewhere) const {
        return senders * (2 * count + 3 - senders) / 2 + elsewhere;
    }
    [[nodiscard]] std::size_t phases() const { return phase(count + 1, 0); }
};

/// Several measures on the phases side by side, which share the loads of each pass.
inline constexpr std::size_t lane_count = 8;
using lanes = std::array<double, lane_count>;
using phase_measures = std::vector<lanes>;

inline void add_scaled(lanes& sum, double factor, const lanes& term) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) sum[lane] += factor * term[lane];
}

/// Advances the phase by any number of slots, in N³ operations where its matrix has N⁴/4 entries.
///
/// One input's transition matrix is a product of six that each move it from one state to one other.
/// Inputs are independent, so each factor moves a binomial number of them. Nothing is subtracted.
class count_step {
public:
    /// `slots` may be infinite, which leads from anywhere to the steady state.
    count_step(const identical_inputs& inputs, double slots);

    void apply(phase_measures& measures) const;

private:
    enum state { sending, elsewhere, idle };

    /// P(a given number stay | first, first + 1, … were there).
    struct stay_weights {
        std::size_t first = 0;
        std::vector<double> weight;
    };
    struct move {
        state from;
        state to;
        std::vector<stay_weights> staying;
    };

    void add_move(state from, state to, double probability);
    void apply(const move& factor, phase_measures& measures) const;

    identical_inputs inputs_;
    std::vector<move> moves_;
};

}  // namespace crosspoint::analytical
