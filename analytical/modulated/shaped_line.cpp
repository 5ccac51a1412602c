// Let A(x) generate a slot's arrivals by phase, and E(z) the probabilities that the line idles, by
// slot and phase. Wherever x = z a(x) for an eigenvalue a(x) of A(x) with the eigenvector v, the
// backlog's transform stays finite only if E(z) v = p v x / (1 − x), with p the first phase. The
// streams are independent, so eigenvalues are products and eigenvectors Kronecker products, and
// each choice of branches has one real root.

#include "analytical/modulated/shaped_line.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;

// The logarithm of one stream's factor in a(x), at 1 − x = `gap`.
double stream_exponent(const interrupted_poisson& stream, double gap, bool is_lower) {
    const double trace = stream.on_to_off + stream.off_to_on + stream.rate * gap;
    const double product = stream.off_to_on * stream.rate * gap;
    const double lower = -(trace + std::sqrt(trace * trace - 4 * product)) / 2;
    return is_lower ? lower : product / lower;
}

struct backlog_root {
    double odds;  ///< x / (1 − x)
    Eigen::VectorXd vector;
};

// Bit b of `branches` takes the lower eigenvalue of stream b, and z is exp(−`discount`).
backlog_root backlog_root_of(const packet_arrivals& arrivals, Index branches, double discount) {
    const auto surplus = [&](double log_depth) {
        const double depth = std::exp(log_depth);  // −ln x
        const double gap = -std::expm1(-depth);
        double exponent = discount + arrivals.poisson_rate * gap;
        for (std::size_t bit = 0; bit < arrivals.bursts.size(); ++bit)
            exponent -= stream_exponent(arrivals.bursts[bit], gap, (branches >> bit & 1) != 0);
        return log_depth - std::log(exponent);
    };
    const double depth = std::exp(increasing_root(surplus, {-3, 2, -60, 12, 1e-13}));
    backlog_root root{1 / std::expm1(depth), Eigen::VectorXd::Ones(1)};
    for (std::size_t bit = 0; bit < arrivals.bursts.size(); ++bit) {
        const interrupted_poisson& stream = arrivals.bursts[bit];
        const double on =
            1 + stream_exponent(stream, -std::expm1(-depth), (branches >> bit & 1) != 0) /
                    stream.off_to_on;
        Eigen::VectorXd longer(2 * root.vector.size());
        longer << root.vector, on * root.vector;
        root.vector = longer / std::max(1.0, std::abs(on));
    }
    return root;
}

}  // namespace

shaped_line::shaped_line(packet_arrivals arrivals)
    : arrivals_(std::move(arrivals)), load_(arrivals_.mean_rate()) {
    if (!(load_ > 0)) throw std::invalid_argument("a line's arrivals must have a positive rate");
    if (load_ >= 1) throw unstable("the line is offered a cell a slot or more");
    require_within_limit("a shaped line", static_cast<double>(arrivals_.bursts.size()),
                         "on-off streams", 8);
    const Index phases = Index{1} << arrivals_.bursts.size();
    Eigen::MatrixXd vectors = Eigen::MatrixXd::Ones(phases, phases);
    for (Index branches = 1; branches < phases; ++branches)
        vectors.col(branches) = backlog_root_of(arrivals_, branches, 0).vector;
    idle_phases_.resize(phases);
    Eigen::VectorXd::Map(idle_phases_.data(), phases) =
        vectors.transpose().partialPivLu().solve(Eigen::VectorXd::Unit(phases, 0));
}

double shaped_line::idle_transform(double time) const {
    const Index phases = std::ssize(idle_phases_);
    Eigen::MatrixXd vectors(phases, phases);
    Eigen::VectorXd known(phases);
    for (Index branches = 0; branches < phases; ++branches) {
        const backlog_root root = backlog_root_of(arrivals_, branches, 1 / time);
        vectors.col(branches) = root.vector;
        known[branches] =
            root.odds * Eigen::VectorXd::Map(idle_phases_.data(), phases).dot(root.vector);
    }
    return 1 + vectors.transpose().partialPivLu().solve(known).sum();
}

// Lag 0 counts half, so that a chain in continuous time with this memory has the same variance.
double shaped_line::memory(double time) const {
    const double correlations =
        (idle_transform(time) + (1 - load_) / std::expm1(-1 / time)) / load_;
    return std::clamp((correlations - 0.5) / time, 1e-12, 1 - 1e-12);
}

// For runs that start at the rates aⱼ and end at bⱼ, F(s) = Σ aⱼ / (s + bⱼ) follows from the memory
// at the time 1 / s, and F(0) is the odds of being busy. Two poles interpolate it at three points.
std::vector<line_run> shaped_line::runs(double time, double busy) const {
    const double odds = busy / (1 - busy);
    const Eigen::Array3d points(0.125, 1, 8);  // In units of 1 / time.
    Eigen::Array3d values;
    for (Index k = 0; k < 3; ++k) values[k] = 1 / (1 - busy + busy * memory(time / points[k])) - 1;
    Eigen::Matrix3d terms;
    terms << (values * points).matrix(), (values - odds).matrix(), -points.matrix();
    const Eigen::Vector3d found = terms.inverse() * (-values * points * points).matrix();
    const auto [sum, product, slope] = std::tuple{found[0], found[1], found[2]};
    const double fast = (sum + std::sqrt(sum * sum - 4 * product)) / 2;
    const double slow = product / fast;
    const double slow_starts = (odds * product - slope * slow) / (fast - slow);
    if (slow > 0 && fast > slow && slow_starts > 0 && slow_starts < slope)
        return {{(slope - slow_starts) / time, fast / time}, {slow_starts / time, slow / time}};
    const double ends = values[1] / (odds - values[1]) / time;
    return {{odds * ends, ends}};
}

}  // namespace crosspoint::analytical
