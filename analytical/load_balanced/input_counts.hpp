#pragma once

/// The phase of a VOQ with identical inputs: how many are sending to it, sending elsewhere and
/// idle.

#include <array>
#include <cstddef>
#include <initializer_list>
#include <vector>

namespace crosspoint::analytical {

struct identical_inputs {
    std::size_t count;
    double start;       ///< q
    double end;         ///< p
    double share;       ///< t, above zero
    double negligible;  ///< Counts that are less likely than this are left out.

    [[nodiscard]] double busy_share() const { return start / (start + end * (1 - start)); }
    [[nodiscard]] double idle_share() const {
        return end * (1 - start) / (start + end * (1 - start));
    }
};

/// From `first` to below `end`.
struct count_range {
    std::size_t first = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t size() const { return end > first ? end - first : 0; }
};

/// The phases that are not negligible, numbered by senders and then by idle inputs. Of N² / 2 that
/// leaves a few dozen numbers of senders, times some √N numbers of idle inputs.
class phase_grid {
public:
    explicit phase_grid(const identical_inputs& inputs);

    [[nodiscard]] std::size_t inputs() const { return inputs_; }
    [[nodiscard]] std::size_t phases() const { return starts_.back(); }
    [[nodiscard]] count_range senders() const { return {0, starts_.size() - 1}; }
    /// The numbers of idle inputs that go with this number of senders.
    [[nodiscard]] count_range idle(std::size_t senders) const {
        return {first_idle_, first_idle_ + starts_[senders + 1] - starts_[senders]};
    }
    [[nodiscard]] bool holds(std::size_t senders, std::size_t idle) const {
        return senders + 1 < starts_.size() && idle >= first_idle_ &&
               phase(senders, idle) < starts_[senders + 1];
    }
    [[nodiscard]] std::size_t phase(std::size_t senders, std::size_t idle) const {
        return starts_[senders] + idle - first_idle_;
    }

private:
    std::size_t inputs_;
    std::size_t first_idle_;
    std::vector<std::size_t> starts_{0};  ///< By senders, and one more.
};

/// Several measures on the phases side by side, which share the loads of each pass.
inline constexpr std::size_t lane_count = 8;
using lanes = std::array<double, lane_count>;
using phase_measures = std::vector<lanes>;

inline void add_scaled(lanes& sum, double factor, const lanes& term) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) sum[lane] += factor * term[lane];
}

/// Advances the phase by any number of slots, without forming its matrix.
///
/// One input's transition matrix is a product of six that each move it from one state to one other.
/// Inputs are independent, so each factor moves a binomial number of them. Nothing is subtracted.
class count_step {
public:
    /// `slots` may be infinite, which leads from any likely phase to the steady state.
    count_step(const identical_inputs& inputs, double slots);

    void apply(phase_measures& measures) const;

    /// Roughly, the multiplications of apply() for one lane.
    [[nodiscard]] double operations() const;

private:
    enum state { sending, elsewhere, idle };

    /// P(a given number stay | first, first + 1, … were there).
    struct stay_weights {
        std::size_t first = 0;
        std::vector<double> weight;
    };
    struct move {
        std::vector<stay_weights> staying;
        std::vector<count_range> stayers;  ///< By the number that were there.
    };
    /// A move, and perhaps one back. Between the two the counts may leave the grid.
    struct exchange {
        state from;
        state to;
        std::vector<move> moves;
    };

    void add_exchange(state from, state to, std::initializer_list<double> probabilities);
    [[nodiscard]] count_range on_grid(state counted, state other, std::size_t in_both) const;
    template <class Visit>
    void for_each_line(const exchange& pair, const Visit& visit) const;
    void apply(const exchange& pair, phase_measures& measures) const;

    phase_grid grid_;
    double negligible_;
    std::array<count_range, 3> bounds_;  ///< By state.
    std::vector<exchange> exchanges_;
};

}  // namespace crosspoint::analytical
