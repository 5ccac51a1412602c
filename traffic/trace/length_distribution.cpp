#include "traffic/trace/length_distribution.hpp"

#include <cmath>
#include <utility>

namespace crosspoint::traffic {
namespace {

template <typename Value>
double deviation_of(const length_distribution& lengths, double mean, Value value) {
    double squares = 0;
    for (const auto [bytes, packets] : lengths.entries())
        squares += static_cast<double>(packets) * std::pow(value(bytes) - mean, 2);
    return std::sqrt(squares / static_cast<double>(lengths.packets()));
}

}  // namespace

length_distribution::length_distribution(std::vector<entry> entries)
    : entries_(std::move(entries)), packets_before_{0} {
    for (const auto [bytes, packets] : entries_) {
        packets_ += packets;
        bytes_ += packets * bytes;
        packets_before_.push_back(packets_);
    }
}

double length_distribution::deviation() const {
    return deviation_of(*this, mean(), [](double bytes) { return bytes; });
}

std::uint32_t length_distribution::quantile(double share) const {
    const auto rank = static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(packets_)));
    const auto reached =
        std::lower_bound(packets_before_.begin() + 1, packets_before_.end() - 1, rank);
    return entries_[reached - packets_before_.begin() - 1].bytes;
}

// Takes all lengths with one number of cells at once, which makes trying every cell size cheap.
std::uint64_t length_distribution::cells(std::uint32_t cell_bytes) const {
    std::uint64_t total = 0;
    for (auto first = entries_.begin(); first != entries_.end();) {
        const std::uint64_t each = cells_of(first->bytes, cell_bytes);
        const auto end = std::partition_point(first, entries_.end(), [&](const entry& next) {
            return next.bytes <= each * cell_bytes;
        });
        total += each * (packets_before_[end - entries_.begin()] -
                         packets_before_[first - entries_.begin()]);
        first = end;
    }
    return total;
}

padding_overhead length_distribution::padding(std::uint32_t cell_bytes,
                                              std::uint32_t header_bytes) const {
    const double sent_per_cell = static_cast<double>(cell_bytes) + header_bytes;
    const double sent = static_cast<double>(cells(cell_bytes)) * sent_per_cell;
    const double excess = (sent - static_cast<double>(bytes_)) / static_cast<double>(packets_);
    const auto excess_of = [&](std::uint32_t bytes) {
        return cells_of(bytes, cell_bytes) * sent_per_cell - bytes;
    };
    return {cell_bytes, excess, deviation_of(*this, excess, excess_of),
            sent / static_cast<double>(bytes_)};
}

padding_overhead length_distribution::best_cell(std::uint32_t header_bytes) const {
    const auto sent = [&](std::uint32_t size) {
        return cells(size) * (std::uint64_t{size} + header_bytes);
    };
    std::uint32_t best = 1;
    std::uint64_t least = sent(best);
    for (std::uint32_t size = 2; size <= std::min(entries_.back().bytes, largest_cell); ++size) {
        if (const std::uint64_t total = sent(size); total < least) {
            best = size;
            least = total;
        }
    }
    return padding(best, header_bytes);
}

}  // namespace crosspoint::traffic
