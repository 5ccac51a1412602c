#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "check/vocabulary.hpp"

namespace crosspoint::check {

/// Compares the shares of steady rivals with their weights. Rivals are the requesters of an
/// arbiter, or those of a scheduler that all share one input or one output.
///
/// The grants are split into 32 batches, whose spread gives the sampling error. That is zero for a
/// round robin, and right for a design that picks at random or in bursts, with no need to know
/// which it is. The test is repeated each time the number of grants doubles.
class share_monitor {
public:
    struct finding {
        std::size_t requester;
        std::uint64_t grants, total;
        double due;  ///< The share that its weight promises.
        std::size_t rivals;
        bool had_gaps;
    };

    explicit share_monitor(const contract& terms) : terms_(terms) {}

    void clear();
    /// Starts again whenever `wanted` changes, except for idle gaps between rivals of equal
    /// weight: a weighted arbiter may rightly end a turn in a gap. Returns the rival furthest below
    /// its due, once the shares are unequal beyond doubt.
    std::optional<finding> observe(const requester_set& wanted, const requester_set& served);

    // All of these are about the present set of rivals.
    [[nodiscard]] bool has_rivals() const { return !rivals_.empty(); }
    [[nodiscard]] std::uint64_t grants() const { return grants_; }
    [[nodiscard]] unsigned tests() const { return tests_; }
    /// Whether the last test saw a difference that more grants may confirm.
    [[nodiscard]] bool in_doubt() const { return in_doubt_; }
    /// The largest distance from a due count, over that count's square root.
    [[nodiscard]] double imbalance() const;

private:
    void find_rivals();
    [[nodiscard]] double due_share(std::size_t rival) const;
    [[nodiscard]] std::uint64_t grants_of(std::size_t rival) const;
    [[nodiscard]] double standard_errors_off(std::size_t rival) const;
    std::optional<finding> test();

    const contract& terms_;
    requester_set wanted_;
    std::uint64_t steady_steps_ = 0;
    std::vector<std::size_t> rivals_;
    std::vector<std::uint32_t> counts_;  ///< By rival, then batch.
    std::uint64_t total_weight_ = 0;
    std::uint64_t batch_size_ = 0;
    std::uint64_t grants_ = 0;
    unsigned tests_ = 0;
    bool in_doubt_ = false;
    bool had_gaps_ = false;
};

}  // namespace crosspoint::check
