#include "analytical/markov/counts.hpp"

#include <algorithm>
#include <numeric>

namespace crosspoint::analytical {
namespace {

// Works outward from the mode, so that nothing overflows, to counts of `least` and `most`.
template <class Ratio>
count_window around_mode(std::size_t least, std::size_t mode, std::size_t most,
                         const Ratio& ratio_to_next, double negligible) {
    count_window window{std::clamp(mode, least, most), {1.0}};
    while (window.first > least && window.mass.back() > negligible) {
        window.mass.push_back(window.mass.back() / ratio_to_next(--window.first));
    }
    std::reverse(window.mass.begin(), window.mass.end());
    while (window.end() <= most && window.mass.back() > negligible) {
        window.mass.push_back(window.mass.back() * ratio_to_next(window.end() - 1));
    }
    const double total = window.total();
    for (double& value : window.mass) value /= total;
    return window;
}

}  // namespace

double count_window::total() const {
    return std::reduce(mass.begin(), mass.end());
}

void count_window::add(const count_window& other, std::size_t shift, double weight) {
    if (other.mass.empty()) return;
    const std::size_t start = other.first + shift;
    if (mass.empty()) first = start;
    if (start < first) {
        mass.insert(mass.begin(), first - start, 0.0);
        first = start;
    }
    mass.resize(std::max(end(), other.end() + shift) - first, 0.0);
    double* const target = &mass[start - first];
    for (std::size_t k = 0; k < other.mass.size(); ++k) target[k] += weight * other.mass[k];
}

void count_window::trim(double negligible) {
    const auto matters = [negligible](double value) { return value > negligible; };
    mass.erase(std::find_if(mass.rbegin(), mass.rend(), matters).base(), mass.end());
    const auto kept = std::find_if(mass.begin(), mass.end(), matters);
    first += kept - mass.begin();
    mass.erase(mass.begin(), kept);
}

std::vector<double> count_window::from_zero() const {
    std::vector<double> all(first, 0.0);
    all.insert(all.end(), mass.begin(), mass.end());
    return all;
}

count_window binomial_window(std::size_t trials, double success, double negligible) {
    if (success >= 1) return {trials, {1.0}};
    const double odds = success / (1 - success);
    const auto ratio_to_next = [&](std::size_t count) {
        return odds * static_cast<double>(trials - count) / static_cast<double>(count + 1);
    };
    const auto mode = static_cast<std::size_t>(success * static_cast<double>(trials + 1));
    return around_mode(0, mode, trials, ratio_to_next, negligible);
}

count_window hypergeometric_window(std::size_t items, std::size_t marked, std::size_t draws,
                                   double negligible) {
    const std::size_t plain = items - marked;
    const auto ratio_to_next = [&](std::size_t count) {
        return static_cast<double>((marked - count) * (draws - count)) /
               static_cast<double>((count + 1) * (plain + count + 1 - draws));
    };
    return around_mode(draws - std::min(draws, plain), (draws + 1) * (marked + 1) / (items + 2),
                       std::min(draws, marked), ratio_to_next, negligible);
}

count_moments moments_of(const std::vector<double>& distribution) {
    count_moments moments;
    for (std::size_t k = 0; k < distribution.size(); ++k) {
        moments.mean += static_cast<double>(k) * distribution[k];
    }
    for (std::size_t k = 0; k < distribution.size(); ++k) {
        const double deviation = static_cast<double>(k) - moments.mean;
        moments.variance += deviation * deviation * distribution[k];
    }
    return moments;
}

}  // namespace crosspoint::analytical
