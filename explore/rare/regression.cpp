#include "explore/rare/regression.hpp"

#include <Eigen/Cholesky>

#include <cmath>
#include <limits>

namespace crosspoint::explore {
namespace {

using vector = Eigen::Matrix<double, feature_count, 1>;
using matrix = Eigen::Matrix<double, feature_count, feature_count>;

vector to_vector(const features& values) {
    return Eigen::Map<const Eigen::Matrix<float, feature_count, 1>>(values.data()).cast<double>();
}

// The states, each weighted by exp(w . (seen - target)). The constant feature drops out, and the
// fit becomes the least value of the convex `log_mass`.
class tilted_states {
public:
    tilted_states(std::span<const weighted_state> states, const vector& target)
        : states_(states), shares_(states.size()) {
        target_ = target;
    }

    double log_mass(const vector& weights) {
        double greatest = -std::numeric_limits<double>::infinity();
        for (std::size_t index = 0; index < states_.size(); ++index) {
            shares_[index] = weights.dot(offset(index));
            greatest = std::max(greatest, shares_[index]);
        }
        mass_ = 0;
        for (std::size_t index = 0; index < states_.size(); ++index) {
            shares_[index] = states_[index].weight * std::exp(shares_[index] - greatest);
            mass_ += shares_[index];
        }
        return greatest + std::log(mass_);
    }

    // At the weights of the last `log_mass`: its gradient and its Hessian.
    void moments(vector& mean, matrix& covariance) const {
        mean.setZero();
        covariance.setZero();
        for (std::size_t index = 0; index < states_.size(); ++index) {
            const vector away = offset(index);
            const vector part = shares_[index] / mass_ * away;
            mean += part;
            covariance += part.lazyProduct(away.transpose());
        }
        covariance -= mean.lazyProduct(mean.transpose());
    }

private:
    [[nodiscard]] vector offset(std::size_t index) const {
        return to_vector(states_[index].seen) - target_;
    }

    std::span<const weighted_state> states_;
    vector target_;
    std::vector<double> shares_;
    double mass_ = 0;
};

}  // namespace

features fit_log_linear(std::span<const weighted_state> states, const feature_sums& successes,
                        const features& prior, double doubt) {
    constexpr int most_steps = 40;
    constexpr int most_halvings = 12;
    constexpr double least_variance = 0.05;
    const vector target = Eigen::Map<const vector>(successes.data()) / successes[constant];
    const vector start = to_vector(prior);
    tilted_states tilted(states, target);
    vector weights = start;
    double log_mass = tilted.log_mass(weights);
    for (int steps = 0; steps < most_steps; ++steps) {
        vector gradient;
        matrix hessian;
        tilted.moments(gradient, hessian);
        const vector ridge = doubt * (hessian.diagonal().array() + least_variance);
        const auto penalty = [&](const vector& at) {
            return ridge.dot((at - start).cwiseAbs2()) / 2;
        };
        gradient += ridge.cwiseProduct(weights - start);
        hessian.diagonal() += ridge;
        vector step = hessian.llt().solve(gradient);
        if (!(step.dot(gradient) > 1e-4)) break;
        const double before = log_mass + penalty(weights);
        for (int halvings = 0; halvings < most_halvings; ++halvings) {
            if (halvings > 0) step /= 2;
            log_mass = tilted.log_mass(weights - step);
            if (log_mass + penalty(weights - step) < before) break;
        }
        weights -= step;
    }
    weights[constant] += std::log(successes[constant]) - log_mass - weights.dot(target);
    features fitted{};
    for (std::size_t index = 0; index < feature_count; ++index) {
        fitted[index] = static_cast<float>(weights[static_cast<Eigen::Index>(index)]);
    }
    return fitted;
}

}  // namespace crosspoint::explore
