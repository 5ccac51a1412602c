#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "check/properties/share_monitor.hpp"
#include "check/streams/diagnosis.hpp"
#include "check/streams/script.hpp"

namespace crosspoint::check::streams {

/// Treats each output as an arbiter, whose rivals are the inputs that keep sending it packets of
/// one length, and whose grants are those packets. Starts again whenever any wish changes.
class output_shares {
public:
    explicit output_shares(const switch_terms& terms);
    output_shares(const output_shares&) = delete;
    output_shares& operator=(const output_shares&) = delete;

    void clear();
    std::optional<violation> observe(std::uint64_t cycle, const std::vector<wish>& wishes,
                                     const std::vector<beat>& served);

    /// Since construction.
    [[nodiscard]] std::uint64_t tests() const { return tests_; }
    /// Whether the present rivals of some output are untested, or in doubt.
    [[nodiscard]] bool unsettled() const;
    /// That of the least even output; negative without rivals.
    [[nodiscard]] double imbalance() const;

private:
    struct contest {
        requester_set rivals;
        share_monitor monitor;
    };
    void find_contests();

    contract arbiter_;
    std::vector<wish> wishes_;
    std::uint64_t steady_cycles_ = 0;
    std::map<unsigned, contest> contests_;  ///< By output.
    requester_set winner_;
    std::uint64_t tests_ = 0;
};

}  // namespace crosspoint::check::streams
