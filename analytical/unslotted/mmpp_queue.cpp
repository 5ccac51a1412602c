// The MMPP/PH/1 queue is a QBD whose phase is (service phase, arrival phase). A departure restarts
// the service phase, so moves down have only the rank of the arrival process. Both solvers use that
// to work on arrival-sized blocks, one per service phase, and never form a whole level.

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <Eigen/LU>
#include <cmath>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/gth.hpp"
#include "analytical/markov/occupancy.hpp"
#include "analytical/unslotted/input_queue.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

// One block per service phase: for each branch, its transfer and then its blocked phases.
using blocks = std::vector<MatrixXd>;

// Bit b of a phase says whether burst b is on (the Kronecker sums of the paper's equation 18).
struct mmpp {
    explicit mmpp(const packet_arrivals& arrivals)
        : size(Index{1} << arrivals.bursts.size()),
          moves(MatrixXd::Zero(size, size)),
          rates(VectorXd::Constant(size, arrivals.poisson_rate)) {
        for (Index phase = 0; phase < size; ++phase) {
            Index bit = 1;
            for (const auto& burst : arrivals.bursts) {
                const bool on = (phase & bit) != 0;
                moves(phase, phase ^ bit) = on ? burst.on_to_off : burst.off_to_on;
                if (on) rates[phase] += burst.rate;
                bit *= 2;
            }
        }
    }

    Index size;
    MatrixXd moves;
    VectorXd rates;
};

RowVectorXd stationary(const MatrixXd& moves) {
    return Eigen::Map<const RowVectorXd>(gth(moves).probability.data(), moves.rows());
}

void require_affordable(double work, const packet_arrivals& arrivals, const head_time& service) {
    require_within_limit(fmt::format("solving input queues with {} on/off streams and {} service "
                                     "phases at this buffer",
                                     arrivals.bursts.size(), service.phases()),
                         work, "operations", most_queue_operations);
}

// A service, and beside it a chain with the given moves and exits. `collect` gives, by starting
// state, the expected reward that is earned until either of them ends.
class race {
public:
    race(const head_time& service, const MatrixXd& moves, const VectorXd& exits)
        : service_(&service), stays_(service.phases()) {
        std::size_t transfer = 0;
        for (const auto& branch : service.branches) {
            stays_[transfer] = occupancy(moves, exits.array() + branch.rate);
            // Excursions to later phases are folded into each phase, from the last one back.
            MatrixXd back = MatrixXd::Zero(moves.rows(), moves.cols());
            for (std::size_t w = branch.blocked.size(); w-- > 0;) {
                const auto& phase = branch.blocked[w];
                const VectorXd gone = (1 - back.rowwise().sum().array()).max(0) * phase.up;
                MatrixXd& stay = stays_[transfer + 1 + w];
                stay = occupancy(moves + phase.up * back,
                                 (exits + gone).array() + phase.grant + phase.down);
                back = phase.down * stay;
            }
            transfer += 1 + branch.blocked.size();
        }
    }

    [[nodiscard]] blocks collect(blocks reward) const {
        std::size_t transfer = 0;
        for (const auto& branch : service_->branches) {
            const std::size_t count = branch.blocked.size();
            reward[transfer] = multiply(stays_[transfer], reward[transfer]);
            for (std::size_t w = count; w-- > 0;) {
                const std::size_t at = transfer + 1 + w;
                reward[at] += branch.blocked[w].grant * reward[transfer];
                if (w + 1 < count) reward[at] += branch.blocked[w].up * reward[at + 1];
                reward[at] = multiply(stays_[at], reward[at]);
            }
            for (std::size_t w = 1; w < count; ++w) {
                const std::size_t at = transfer + 1 + w;
                reward[at] += branch.blocked[w].down * multiply(stays_[at], reward[at - 1]);
            }
            transfer += 1 + count;
        }
        return reward;
    }

private:
    const head_time* service_;
    blocks stays_;
};

struct service_phase {
    double start;
    double finish;     // Rate.
    raw_moments left;  // Until the departure.
};

std::vector<service_phase> list_phases(const head_time& service) {
    std::vector<service_phase> phases;
    for (const auto& branch : service.branches) {
        phases.push_back({branch.start_unblocked, branch.rate, branch.transfer()});
        for (std::size_t w = 0; w < branch.blocked.size(); ++w) {
            phases.push_back({branch.blocked[w].start, 0,
                              moments_of_sum(branch.blocking_left[w], branch.transfer())});
        }
    }
    return phases;
}

MatrixXd from_start(const std::vector<service_phase>& phases, const blocks& by_phase) {
    MatrixXd sum = MatrixXd::Zero(by_phase[0].rows(), by_phase[0].cols());
    for (std::size_t phase = 0; phase < phases.size(); ++phase)
        sum += phases[phase].start * by_phase[phase];
    return sum;
}

// The reward that marks the arrival phase in which the service ends.
blocks finishing(const std::vector<service_phase>& phases, Index size) {
    blocks reward;
    for (const auto& phase : phases)
        reward.push_back(phase.finish * MatrixXd::Identity(size, size));
    return reward;
}

// Level reduction from the full buffer down. For each state of a level it holds a row: the arrival
// phase in which the level below is first reached, then the integrals of `column` on the way.
// Nothing is subtracted; the paper's upward recursion (equation 20) goes negative.
class finite_queue {
public:
    finite_queue(const packet_arrivals& arrivals, const head_time& service, unsigned buffer)
        : source_(arrivals), service_(service.total), phases_(list_phases(service)) {
        const race full(service, source_.moves, VectorXd::Zero(source_.size));
        const blocks finish = finishing(phases_, source_.size);
        for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
            passage_.push_back(reward(buffer, phases_[phase].left, true));
            passage_.back().leftCols(source_.size) = finish[phase];
        }
        passage_ = full.collect(std::move(passage_));

        const race open(service, source_.moves, source_.rates);
        const blocks direct = open.collect(finish);
        for (unsigned level = buffer - 1; level > 0; --level) descend(level, open, direct);
    }

    [[nodiscard]] queue_solution solution(double rate) const {
        const MatrixXd busy_period = source_.rates.asDiagonal() * from_start(phases_, passage_);
        const RowVectorXd when_empty =
            stationary(source_.moves + busy_period.leftCols(source_.size));
        const RowVectorXd sums =
            multiply(when_empty, (busy_period + reward(0, {}, false)).rightCols(columns));
        const double time = scale_ + sums[busy];
        const double mean = sums[packets] / time;
        const double carried = sums[busy] / time / service_[1];
        return {{.throughput = carried,
                 .loss = sums[lost] / time / rate,
                 .delay = mean / carried,
                 .queue_mean = mean,
                 .queue_variance = sums[packets_squared] / time - mean * mean,
                 .delay_second_moment = sums[delay_squared] / time / carried},
                scale_ / time};
    }

private:
    enum column { busy, packets, packets_squared, lost, delay_squared, columns };

    // An arrival waits for what is left of the head's service, then for `level` whole services.
    [[nodiscard]] MatrixXd reward(double level, const raw_moments& left, bool is_full) const {
        const double whole = level * service_[1];
        const double variance = level * (service_[2] - service_[1] * service_[1]);
        const double square =
            level == 0 ? service_[2] : left[2] + 2 * left[1] * whole + whole * whole + variance;
        MatrixXd row = MatrixXd::Zero(source_.size, source_.size + columns);
        auto sums = row.rightCols(columns);
        sums.col(busy).setConstant(level > 0 ? scale_ : 0);
        sums.col(packets).setConstant(scale_ * level);
        sums.col(packets_squared).setConstant(scale_ * level * level);
        sums.col(is_full ? lost : delay_squared) =
            source_.rates * (scale_ * (is_full ? 1 : square));
        return row;
    }

    void descend(unsigned level, const race& open, const blocks& direct) {
        const Index size = source_.size;
        // Either the service ends first, or an arrival leads up and back to a fresh service.
        for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
            passage_[phase] = source_.rates.asDiagonal() * passage_[phase];
            passage_[phase] += reward(level, phases_[phase].left, false);
        }
        passage_ = open.collect(std::move(passage_));

        MatrixXd fresh = from_start(phases_, passage_);
        const MatrixXd again = fresh.leftCols(size);
        fresh.leftCols(size) = from_start(phases_, direct);
        // In deep overload a service without an arrival can be too rare for a double.
        constexpr double huge = 1e100;
        fresh.leftCols(size).diagonal().array() += 1 / huge;
        fresh = multiply(occupancy(again, fresh.leftCols(size).rowwise().sum()), fresh);
        for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
            const MatrixXd onward = multiply(passage_[phase].leftCols(size), fresh);
            passage_[phase].leftCols(size) = direct[phase];
            passage_[phase] += onward;
        }

        // In overload the passage times grow geometrically, and only their ratios matter.
        const double largest = fresh.maxCoeff();
        if (largest < huge) return;
        scale_ /= largest;
        for (MatrixXd& block : passage_) block.rightCols(columns) /= largest;
    }

    mmpp source_;
    raw_moments service_;
    std::vector<service_phase> phases_;
    blocks passage_;
    double scale_ = 1;
};

// One step of Newton's method on G = ∫ exp((Q − R + RG) x) dX(x). The paper's plain iteration needs
// about as many steps as a busy period has packets, which for slow bursts is millions.
MatrixXd newton_step(const mmpp& source, const head_time& service, const MatrixXd& passage) {
    const Index size = source.size;
    const auto phases = list_phases(service);
    const race busy(service, source.moves + source.rates.asDiagonal() * passage,
                    source.rates.array() * (1 - passage.rowwise().sum().array()).max(0));
    const blocks ending = busy.collect(finishing(phases, size));

    // The derivative is the sum over service phases of (time spent there) R dG (how it ends).
    MatrixXd system = MatrixXd::Identity(size * size, size * size);
    for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        blocks arrival(phases.size(), MatrixXd::Zero(size, size));
        arrival[phase] = source.rates.asDiagonal();
        const MatrixXd interrupted = from_start(phases, busy.collect(std::move(arrival)));
        for (Index to = 0; to < size; ++to)
            for (Index via = 0; via < size; ++via)
                system.block(to * size, via * size, size, size) -=
                    ending[phase](via, to) * interrupted;
    }
    const VectorXd gap = (from_start(phases, ending) - passage).reshaped();
    const VectorXd step = system.partialPivLu().solve(gap);
    return step.reshaped(size, size);
}

// The arrival phase at the end of a busy period, by that at its start.
MatrixXd busy_period_passage(const mmpp& source, const head_time& service) {
    constexpr int most_steps = 100;
    MatrixXd passage = MatrixXd::Zero(source.size, source.size);
    double change = 1;
    for (int done = 0; done < most_steps; ++done) {
        const MatrixXd step = newton_step(source, service, passage);
        passage = (passage + step).cwiseMax(0);
        const double before = std::exchange(change, step.cwiseAbs().maxCoeff());
        // Rounding is magnified by the longest busy period, which can be 1e10 packets.
        const bool only_rounding_is_left = change < 1e-5 && change >= before;
        if (change < 1e-14 || only_rounding_is_left) return passage;
    }
    throw not_converged(fmt::format("the busy period's phases still change by {:.1e}", change));
}

// The phase while one packet is served, if each arrival's busy period takes no time. Newton's steps
// leave an absolute error in that passage; plain ones then make its rare entries accurate too.
race service_between_busy_periods(const mmpp& source, const head_time& service, MatrixXd& passage) {
    constexpr int most_steps = 100;
    const auto phases = list_phases(service);
    for (int done = 1;; ++done) {
        race busy(service, source.moves + source.rates.asDiagonal() * passage,
                  VectorXd::Zero(source.size));
        const MatrixXd before = std::exchange(
            passage, from_start(phases, busy.collect(finishing(phases, source.size))));
        if (done == most_steps ||
            ((passage - before).array().abs() <= 1e-13 * before.array()).all())
            return busy;
    }
}

// The first two moments of the work that an arrival finds. If the newest packet were served first,
// the work would be a stack of remainders, whose moments by phase are the matrices H₀, H₁ and H₂:
//     w₁ = Φ H₁ (I − H₀)⁻¹    and    w₂ = (Φ H₂ + 2 w₁ H₁) (I − H₀)⁻¹.
// Nothing is subtracted. The paper's equation A.1 cancels by the square of the slowest time scale.
std::pair<double, double> work_found(const mmpp& source, const head_time& service, double load) {
    MatrixXd passage = busy_period_passage(source, service);
    const race busy = service_between_busy_periods(source, service, passage);
    const auto phases = list_phases(service);
    const auto remainder = [&](std::size_t order) -> MatrixXd {
        blocks left;
        for (const auto& phase : phases)
            left.push_back(phase.left[order] * MatrixXd::Identity(source.size, source.size));
        return source.rates.asDiagonal() * from_start(phases, busy.collect(std::move(left)));
    };

    // Φ (I − H₀) is the probability of being empty, so H₀ reversed in time is an absorbing chain.
    constexpr double tiny = 1e-280;
    const RowVectorXd phi = stationary(source.moves).cwiseMax(tiny);
    const RowVectorXd empty =
        (1 - load) * stationary(source.moves + source.rates.asDiagonal() * passage).cwiseMax(tiny);
    const MatrixXd reversed =
        (phi.asDiagonal() * remainder(0) * phi.cwiseInverse().asDiagonal()).transpose();
    const MatrixXd stacked = phi.cwiseInverse().asDiagonal() *
                             occupancy(reversed, empty.cwiseQuotient(phi).transpose()).transpose() *
                             phi.asDiagonal();
    const MatrixXd mean = remainder(1);
    const RowVectorXd first = multiply(multiply(phi, mean), stacked);
    const RowVectorXd second =
        multiply(multiply(phi, remainder(2)) + 2 * multiply(first, mean), stacked);
    const double rate = phi.dot(source.rates);
    return {first.dot(source.rates) / rate, second.dot(source.rates) / rate};
}

}  // namespace

queue_solution finite_mmpp_queue(const packet_arrivals& arrivals, const head_time& service,
                                 unsigned buffer, double repeats) {
    constexpr double overhead_per_block = 1500;
    const double per_block = std::exp2(3.0 * static_cast<double>(arrivals.bursts.size()));
    const double work =
        buffer * static_cast<double>(service.phases() + 2) * (3 * per_block + overhead_per_block);
    require_affordable(repeats * work, arrivals, service);
    queue_solution queue = finite_queue(arrivals, service, buffer).solution(arrivals.mean_rate());
    queue.operations = work;
    return queue;
}

queue_solution unlimited_mmpp_queue(const packet_arrivals& arrivals, const head_time& service,
                                    double repeats) {
    const double rate = arrivals.mean_rate();
    require_stable(rate, service.total);
    constexpr double newton_steps = 15;
    const double cube = std::exp2(3.0 * static_cast<double>(arrivals.bursts.size()));
    require_affordable(repeats * newton_steps *
                           (cube * cube / 3 + (2 * cube + 500) * std::pow(service.phases(), 2)),
                       arrivals, service);
    const auto [wait, wait_squared] = work_found(mmpp(arrivals), service, rate * service.total[1]);
    return queue_from_wait(rate, service.total, wait, wait_squared);
}

}  // namespace crosspoint::analytical::unslotted
