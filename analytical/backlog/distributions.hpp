#pragma once

/// Small tools on distributions over 0, 1, 2, … that the input-queue models share.

#include <crosspoint/analytical/input_queue.hpp>
#include <cstddef>
#include <vector>

namespace crosspoint::analytical {

using series = std::vector<double>;
using series_table = std::vector<series>;

double total(const series& values);
double mean_of(const series& distribution);

/// Σ a[k] b[k], over the shorter of the two.
double dot(const series& a, const series& b);

/// Scaled to sum to one. All zeros stay so.
series normalised(series weights);

/// The distribution of the sum of two independent counts.
series sum_of_counts(const series& a, const series& b);

/// All trials + 1 probabilities.
series binomial(std::size_t trials, double success);

/// P(k marked items are among `draws` taken from `items`), for k from 0 to `draws`.
series hypergeometric(std::size_t items, std::size_t marked, std::size_t draws);

/// The distribution proportional to exp(log_weights[k]). Entries may be minus infinity.
series from_logs(series log_weights);

/// The distribution proportional to exp(log_weights[k] + t k), with t chosen to give it `mean`.
series tilted_to_mean(const series& log_weights, double mean);

/// The logarithms of the unscaled length distribution, at the end of a slot, of a queue whose
/// buffer is served_idle.size() − 1. A cell arrives with probability `arrival`. The head of a queue
/// that held l cells then leaves with probability served_arrival[l] if one came, and served_idle[l]
/// if not.
series log_queue_weights(double arrival, const series& served_arrival, const series& served_idle);

/// The metrics of `queues` queues per input, each with this length distribution.
input_queue_result summarise_queue(series distribution, double load, int queues, double loss);

}  // namespace crosspoint::analytical
