#pragma once

#include <vector>

namespace crosspoint::analytical {

/// The variance, for each slot of a long time, of the cells that one input sends to one output. The
/// input has `load`, in geometric packets of mean `length`, and `share` of them are for the output.
double flow_variance(double load, double share, double length);

/// One output queue on its own, in closed form: empty, or geometric up to a cap. Its decay rate,
/// its mean without a cap and its loss without a buffer are those of on-off inputs.
class lone_queue {
public:
    struct flow {
        double inputs = 1;  ///< That are alike.
        double rate = 0;
        double variance = 0;
    };
    struct moments {
        double lost = 0;  ///< Cells a slot.
        double mean = 0;
        double variance = 0;
        double third = 0;  ///< The third central moment.
    };

    /// There are at least two inputs, since one alone makes no queue.
    explicit lone_queue(std::vector<flow> flows);

    /// With a cap that need not be whole, and a share `blocked` of the cells that would wait lost.
    [[nodiscard]] moments limited(double cap, double blocked) const;

    /// θ, where the probability of a length x falls as exp(−θ x). It is negative under overload.
    [[nodiscard]] double decay() const { return decay_; }
    [[nodiscard]] double arrival_variance() const { return variance_; }

private:
    [[nodiscard]] double decay_of(double kept) const;

    std::vector<flow> flows_;
    double load_ = 0;
    double variance_ = 0;
    double decay_ = 0;
    double silent_ = 1;  // The probability of a slot without arrivals.
    // The same for the queue of independent slots that has our mean and decay.
    double matched_silent_ = 1;
};

}  // namespace crosspoint::analytical
