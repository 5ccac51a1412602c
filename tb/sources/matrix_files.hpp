#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <vector>

/// The files with a row for each input and a column for each output. Each function refuses a bad
/// one by its line, notes how it was read, and gives its values by input, then output.
namespace crosspoint::tb {

/// `matrix`. The row of an idle input is all 0.
std::vector<double> read_share_matrix(const scenario& subject);

/// `rates`, in cells a slot or packets a mean transfer time. No row sums to more than `most_load`.
std::vector<double> read_rate_matrix(const scenario& subject, double most_load);

/// `length-matrix`, in cells. A pair without traffic may have none, and gets 1.
std::vector<double> read_length_matrix(const scenario& subject, const std::vector<double>& traffic);

inline constexpr double longest_mean_packet = 1e6;

}  // namespace crosspoint::tb
