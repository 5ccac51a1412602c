#include "check/properties/share_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace crosspoint::check {
namespace {

constexpr std::size_t batches = 32;
/// Student's t with 31 degrees of freedom exceeds 9 with probability 4e-10, which leaves room for
/// the million comparisons of a large check.
constexpr double unfair_beyond = 9;
constexpr double doubtful_beyond = 3;
/// A design whose generator has few bits cannot be exactly uniform.
constexpr double allowed_relative_error = 0.005;
/// Long enough for the longest burst of a weighted round robin to show up as spread.
constexpr std::uint64_t least_batch_size = 64;

}  // namespace

void share_monitor::clear() {
    rivals_.clear();
    steady_steps_ = grants_ = 0;
    tests_ = 0;
    in_doubt_ = had_gaps_ = false;
}

std::optional<share_monitor::finding> share_monitor::observe(const requester_set& wanted,
                                                             const requester_set& served) {
    if (wanted != wanted_) {
        if (terms_.weights.empty() && wanted.none()) {
            had_gaps_ = true;
        } else {
            wanted_ = wanted;
            clear();
        }
    }
    if (++steady_steps_ == terms_.latency_steps + 2) find_rivals();
    std::optional<finding> unfair;
    if (rivals_.empty()) return unfair;
    for_each_member(served, [&](std::size_t winner) {
        const auto found = std::lower_bound(rivals_.begin(), rivals_.end(), winner);
        if (found == rivals_.end() || *found != winner || unfair) return;
        ++counts_[(found - rivals_.begin()) * batches + grants_ / batch_size_];
        if (++grants_ == batches * batch_size_) unfair = test();
    });
    return unfair;
}

void share_monitor::find_rivals() {
    std::vector<std::size_t> members = members_of(wanted_);
    if (members.size() < 2) return;
    const std::size_t outputs = terms_.outputs;
    const bool one_input = members.front() / outputs == members.back() / outputs;
    const bool one_output = std::all_of(members.begin(), members.end(), [&](std::size_t each) {
        return each % outputs == members.front() % outputs;
    });
    if (!one_input && !one_output) return;
    rivals_ = std::move(members);
    counts_.assign(rivals_.size() * batches, 0);
    total_weight_ = 0;
    for (const std::size_t rival : rivals_) total_weight_ += terms_.weight(rival);
    // Nobody can win twice in a step, so with several grants a large weight cannot be met.
    if (!terms_.weights.empty() &&
        std::any_of(rivals_.begin(), rivals_.end(), [&](std::size_t each) {
            return std::uint64_t{terms_.weight(each)} * terms_.grants > total_weight_;
        })) {
        rivals_.clear();
    }
    const std::uint64_t rounds = (least_batch_size + total_weight_ - 1) / total_weight_;
    batch_size_ = total_weight_ * std::max<std::uint64_t>(4, rounds);
}

double share_monitor::due_share(std::size_t rival) const {
    return terms_.weight(rivals_[rival]) / static_cast<double>(total_weight_);
}

std::uint64_t share_monitor::grants_of(std::size_t rival) const {
    const std::uint32_t* first = &counts_[rival * batches];
    return std::accumulate(first, first + batches, std::uint64_t{0});
}

double share_monitor::imbalance() const {
    double worst = 0;
    for (std::size_t rival = 0; rival < rivals_.size(); ++rival) {
        const double due = due_share(rival) * static_cast<double>(grants_);
        const double off = std::abs(static_cast<double>(grants_of(rival)) - due);
        worst = std::max(worst, off / std::sqrt(due + 1));
    }
    return worst;
}

double share_monitor::standard_errors_off(std::size_t rival) const {
    const auto got = static_cast<double>(grants_of(rival));
    const double due = due_share(rival) * static_cast<double>(grants_);
    const double unfinished_rounds = 2.0 * terms_.weight(rivals_[rival]);
    const double excess = std::abs(got - due) - unfinished_rounds - allowed_relative_error * due;
    if (excess <= 0) return 0;
    double squares = 0;
    for (std::size_t batch = 0; batch < batches; ++batch) {
        squares += std::pow(counts_[rival * batches + batch] - got / batches, 2);
    }
    return excess / std::sqrt(squares * batches / (batches - 1));
}

std::optional<share_monitor::finding> share_monitor::test() {
    double worst = 0;
    std::size_t poorest = 0;
    const auto per_weight = [&](std::size_t rival) {
        return static_cast<double>(grants_of(rival)) / due_share(rival);
    };
    for (std::size_t rival = 0; rival < rivals_.size(); ++rival) {
        worst = std::max(worst, standard_errors_off(rival));
        if (per_weight(rival) < per_weight(poorest)) poorest = rival;
    }
    ++tests_;
    in_doubt_ = worst > doubtful_beyond;

    for (auto row = counts_.begin(); row != counts_.end(); row += batches) {
        for (std::size_t batch = 0; batch < batches; ++batch) {
            row[batch] = batch < batches / 2 ? row[2 * batch] + row[2 * batch + 1] : 0;
        }
    }
    batch_size_ *= 2;
    if (worst <= unfair_beyond) return std::nullopt;
    return finding{rivals_[poorest],   grants_of(poorest), grants_,
                   due_share(poorest), rivals_.size(),     had_gaps_};
}

}  // namespace crosspoint::check
