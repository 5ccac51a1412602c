#include "analytical/load_balanced/lumped_levels.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "analytical/markov/gth.hpp"
#include "analytical/markov/occupancy.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
constexpr auto lane_rows = static_cast<Index>(lane_count);

/// The phases with a given number of senders.
struct phase_range {
    phase_range(const phase_grid& grid, std::size_t senders)
        : first(grid.phase(senders, grid.idle(senders).first)),
          size(static_cast<Index>(grid.idle(senders).size())) {}

    /// One row for each lane.
    [[nodiscard]] MatrixXd read(const phase_measures& measures) const {
        MatrixXd rows(lane_rows, size);
        for (Index k = 0; k < size; ++k)
            std::copy_n(measures[first + k].begin(), lane_count, &rows(0, k));
        return rows;
    }
    void add(phase_measures& measures, const MatrixXd& rows) const {
        for (Index k = 0; k < size; ++k) {
            for (Index lane = 0; lane < rows.rows(); ++lane)
                measures[first + k][lane] += rows(lane, k);
        }
    }

    std::size_t first;
    Index size;
};

/// Calls `visit(first row, rows)` with the identity matrix of `size`, a few rows at a time.
template <class Visit>
void for_unit_rows(Index size, const Visit& visit) {
    const MatrixXd identity = MatrixXd::Identity(size, size);
    for (Index first = 0; first < size; first += lane_rows) {
        visit(first, MatrixXd(identity.middleRows(first, std::min(lane_rows, size - first))));
    }
}

lanes total_of(const phase_measures& measures) {
    lanes total{};
    for (const lanes& phase : measures) add_scaled(total, 1, phase);
    return total;
}

std::vector<double> first_lane(const phase_measures& measures) {
    std::vector<double> values(measures.size());
    std::transform(measures.begin(), measures.end(), values.begin(),
                   [](const lanes& phase) { return std::max(phase[0], 0.0); });
    return values;
}

/// Follows the VOQ from a quiet phase to the next.
class climbs {
public:
    climbs(const identical_inputs& inputs, std::vector<double> steady)
        : grid_(inputs), quiet_(grid_, 0), single_(grid_, 1), steady_(std::move(steady)) {
        // steps_[k] advances 2^k periods, until the phase has forgotten its start.
        auto slots = static_cast<double>(inputs.count);
        steps_.emplace_back(inputs, slots);
        while (std::pow(1 - inputs.end, slots *= 2) > 1e-20) steps_.emplace_back(inputs, slots);
        prepare_level_stays();
        prepare_top();
    }

    /// Starts rows of quiet phases at the lowest levels, and calls `visit(level, expected visits)`
    /// for each of `levels` in turn. Visits to quiet phases are where the climbs end.
    template <class Visit>
    void run(const std::vector<MatrixXd>& starts, std::size_t levels, const Visit& visit) const {
        // The phases of the periods that end at each level.
        std::vector<phase_measures> entering(levels);
        const auto entries_to = [&](std::size_t level) -> phase_measures& {
            phase_measures& entries = entering[std::min(level, levels - 1)];
            entries.resize(grid_.phases());
            return entries;
        };
        for (std::size_t level = 0; level + 1 < levels; ++level) {
            phase_measures visits = std::move(entries_to(level));
            if (level < starts.size()) quiet_.add(visits, starts[level]);
            stay_at_level(visits);
            for (std::size_t senders = 2; senders < grid_.senders().end; ++senders) {
                const phase_range range(grid_, senders);
                phase_measures& entries = entries_to(level + senders - 1);
                for (Index k = 0; k < range.size; ++k)
                    add_scaled(entries[range.first + k], 1, visits[range.first + k]);
            }
            visit(level, visits);
        }
        visit(levels - 1, stay_at_top(entries_to(levels - 1)));
    }

    [[nodiscard]] const phase_range& quiet() const { return quiet_; }

    /// The probability that a climb from the steady state reaches the last of `levels`.
    [[nodiscard]] double reaches(std::size_t levels) const {
        double at_level = 0;
        run({Eigen::RowVectorXd::Map(steady_.data(), quiet_.size)}, levels,
            [&](std::size_t /*level*/, const phase_measures& visits) {
                at_level = quiet_.read(visits).sum();
            });
        return at_level;
    }

private:
    void prepare_level_stays() {
        MatrixXd moves(single_.size, single_.size);
        Eigen::VectorXd exits(single_.size);
        for_unit_rows(single_.size, [&](Index first, const MatrixXd& rows) {
            phase_measures next(grid_.phases());
            single_.add(next, rows);
            steps_[0].apply(next);
            moves.middleRows(first, rows.rows()) = single_.read(next).topRows(rows.rows());
            std::fill_n(&next[single_.first], single_.size, lanes{});
            std::copy_n(total_of(next).begin(), rows.rows(), &exits(first));
        });
        level_stays_ = occupancy(moves, exits);
    }

    /// One sender keeps the level where it is, for any number of periods.
    void stay_at_level(phase_measures& entries) const {
        phase_measures first_period = entries;
        steps_[0].apply(first_period);
        single_.add(entries, multiply(single_.read(first_period), level_stays_));
        steps_[0].apply(entries);
    }

    /// Multiplies by W = T + T² + … + Tᵐ = T (1 + T)(1 + T²)(1 + T⁴)…, where Tᵐ is the steady
    /// state.
    void sum_over_periods(phase_measures& measures) const {
        steps_[0].apply(measures);
        for (const count_step& step : steps_) {
            phase_measures later = measures;
            step.apply(later);
            for (std::size_t k = 0; k < later.size(); ++k) add_scaled(measures[k], 1, later[k]);
        }
    }

    // At the top every phase but the quiet ones stays. Entries g, exits x and visits w satisfy
    // w = (g + w − x) T, so w = (g − x) W + α π. On the quiet phases w is x, which together with
    // Σ x = Σ g leaves an equation for each of them and for α, where elimination would have one for
    // every phase.
    void prepare_top() {
        const Index n = quiet_.size;
        const double quiet_share = std::reduce(steady_.begin(), steady_.begin() + n);
        for (double& probability : steady_) probability /= quiet_share;
        MatrixXd equations = MatrixXd::Zero(n + 1, n + 1);
        for_unit_rows(n, [&](Index first, const MatrixXd& rows) {
            phase_measures sums(grid_.phases());
            quiet_.add(sums, rows);
            sum_over_periods(sums);
            equations.block(first, 0, rows.rows(), n) =
                rows + quiet_.read(sums).topRows(rows.rows());
        });
        for (Index k = 0; k < n; ++k) {
            equations(n, k) = -steady_[k];
            equations(k, n) = 1;
        }
        top_solution_ = equations.partialPivLu().inverse();
    }

    [[nodiscard]] phase_measures stay_at_top(phase_measures entries) const {
        const Index n = quiet_.size;
        phase_measures sums = entries;
        sum_over_periods(sums);
        MatrixXd known(lane_rows, n + 1);
        known.leftCols(n) = quiet_.read(sums);
        std::copy_n(total_of(entries).begin(), lane_count, &known(0, n));
        const MatrixXd solved = multiply(known, top_solution_);

        quiet_.add(entries, -solved.leftCols(n));
        sum_over_periods(entries);
        for (std::size_t phase = 0; phase < entries.size(); ++phase) {
            for (Index lane = 0; lane < lane_rows; ++lane) {
                double& visits = entries[phase][lane];
                visits = std::max(0.0, visits + solved(lane, n) * steady_[phase]);
            }
        }
        return entries;
    }

    phase_grid grid_;
    phase_range quiet_;
    phase_range single_;
    std::vector<double> steady_;  ///< π, scaled so that the quiet phases sum to one.
    std::vector<count_step> steps_;
    MatrixXd level_stays_;
    MatrixXd top_solution_;
};

/// The levels beyond which climbs do not matter, even to the rare way up that `decay` describes.
std::size_t longest_climb(const climbs& walk, std::size_t buffer, double decay) {
    for (std::size_t levels = 32; 2 * levels < buffer; levels += levels / 2) {
        if (walk.reaches(levels) < 1e-20 * std::exp(-decay * static_cast<double>(levels)))
            return levels;
    }
    return buffer;
}

/// Block r is from one quiet phase to the next with a climb of r; the last includes higher climbs.
MatrixXd climb_blocks(const climbs& walk, std::size_t levels) {
    const Index n = walk.quiet().size;
    MatrixXd blocks(n, n * static_cast<Index>(levels));
    for_unit_rows(n, [&](Index first, const MatrixXd& rows) {
        walk.run({rows}, levels, [&](std::size_t level, const phase_measures& visits) {
            blocks.block(first, n * static_cast<Index>(level), rows.rows(), n) =
                walk.quiet().read(visits).topRows(rows.rows());
        });
    });
    return blocks;
}

/// The censored chain's weights by level. Only level l + 1 falls to l, so eliminating from the
/// bottom, in the manner of GTH, keeps a single row of blocks.
std::vector<MatrixXd> quiet_weights(const MatrixXd& blocks, std::size_t levels) {
    const Index n = blocks.rows();
    const MatrixXd falls = blocks.leftCols(n);
    MatrixXd rises = blocks.rightCols(blocks.cols() - n);
    std::vector<MatrixXd> visits_below;
    MatrixXd row = blocks;
    for (Index room = n * static_cast<Index>(levels - 1); room > 0; room -= n) {
        if (rises.cols() > room) {
            // From one level higher, a climb of one less reaches the top.
            rises.middleCols(room - n, n) += rises.rightCols(n);
            rises = rises.leftCols(room).eval();
        }
        const MatrixXd upward = row.rightCols(row.cols() - n);
        visits_below.push_back(multiply(falls, occupancy(row.leftCols(n), upward.rowwise().sum())));
        row = rises;
        row.leftCols(upward.cols()) += multiply(visits_below.back(), upward);
    }
    std::vector<MatrixXd> weights(visits_below.size() + 1, MatrixXd(1, n));
    std::copy_n(gth(row).probability.begin(), n, weights.back().data());
    for (std::size_t level = visits_below.size(); level-- > 0;) {
        weights[level] = multiply(weights[level + 1], visits_below[level]);
        const double total = weights[level].sum();
        if (total < 1e30) continue;
        for (std::size_t above = level; above < weights.size() && weights[above].sum() > 0; ++above)
            weights[above] /= total;
    }
    return weights;
}

double level_imbalance(const phase_grid& grid, const level_distribution& probability) {
    std::vector<double> up(probability.size(), 0.0);
    double worst = 0;
    for (std::size_t level = 0; level < probability.size(); ++level) {
        double at_least = 0;
        for (std::size_t senders = grid.senders().end; senders-- > 0;) {
            const phase_range range(grid, senders);
            const double* const first = &probability[level][range.first];
            const double exactly = std::reduce(first, first + range.size);
            at_least += exactly;
            if (senders > 1 && level + senders <= up.size()) up[level + senders - 1] += at_least;
            if (senders > 0 || level == 0 || up[level] < 1e-100) continue;
            worst = std::max(worst, std::abs(exactly / up[level] - 1));
        }
    }
    return worst;
}

}  // namespace

bool stays_at_top(const identical_inputs& inputs, std::size_t buffer) {
    return buffer == 1 || std::pow(1 - inputs.busy_share() * inputs.share, inputs.count) < 1e-30;
}

lumped_levels solve_lumped_levels(const identical_inputs& inputs, std::size_t buffer,
                                  double decay) {
    const phase_grid grid(inputs);
    const auto idle = std::lround(inputs.idle_share() * static_cast<double>(inputs.count));
    phase_measures likely(grid.phases());
    likely[grid.phase(0, idle)][0] = 1;
    count_step(inputs, std::numeric_limits<double>::infinity()).apply(likely);
    const std::vector<double> steady = first_lane(likely);

    lumped_levels result{level_distribution(buffer)};
    if (stays_at_top(inputs, buffer)) {
        result.probability.back() = steady;
        return result;
    }
    const climbs walk(inputs, steady);
    std::vector<MatrixXd> starts =
        quiet_weights(climb_blocks(walk, longest_climb(walk, buffer, decay)), buffer);
    // A quiet period leads one level down, or from level 0 to level 0.
    starts[1] += starts[0];
    starts.erase(starts.begin());

    double total = 0;
    walk.run(starts, buffer, [&](std::size_t level, const phase_measures& visits) {
        result.probability[level] = first_lane(visits);
        total += total_of(visits)[0];
    });
    for (auto& level : result.probability) {
        for (double& probability : level) probability /= total;
    }
    result.residual = level_imbalance(grid, result.probability);
    return result;
}

}  // namespace crosspoint::analytical
