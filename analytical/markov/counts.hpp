#pragma once

/// Distributions on 0, 1, 2, …, held so that negligible tails cost nothing.

#include <cstddef>
#include <vector>

namespace crosspoint::analytical {

/// Probabilities of the counts first, first + 1, …; zero elsewhere. They need not sum to one.
struct count_window {
    std::size_t first = 0;
    std::vector<double> mass;

    [[nodiscard]] std::size_t end() const { return first + mass.size(); }
    [[nodiscard]] double total() const;

    /// Adds `weight` times `other`, with its counts raised by `shift`.
    void add(const count_window& other, std::size_t shift, double weight);

    /// Drops the entries at either end that are at most `negligible`.
    void trim(double negligible);

    /// The probabilities of 0 … end() − 1.
    [[nodiscard]] std::vector<double> from_zero() const;
};

/// The binomial distribution, without the tails where it is below `negligible` times its mode.
count_window binomial_window(std::size_t trials, double success, double negligible);

/// The same for the marked items among `draws` that are taken from `items`.
count_window hypergeometric_window(std::size_t items, std::size_t marked, std::size_t draws,
                                   double negligible);

struct count_moments {
    double mean = 0;
    double variance = 0;
};

count_moments moments_of(const std::vector<double>& distribution);

}  // namespace crosspoint::analytical
