#pragma once

#include <optional>
#include <span>
#include <vector>

namespace crosspoint::tb {

/// Takes out of a series the noise that it shares with `controls`, each a series of the same length
/// whose true mean is zero. The sum of what is left has the same mean, and a smaller variance.
///
/// Each eighth is corrected by a regression on the other seven, since a fit on its own data would
/// be biased, and would look better than it is. Gives nothing for under 32 values, or if a
/// control's sum is too far from zero: then the traffic is not what it should be, and correcting
/// for it would hide that.
std::optional<std::vector<double>> apply_controls(std::span<const double> series,
                                                  std::vector<std::vector<double>> controls);

}  // namespace crosspoint::tb
