#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace crosspoint::traffic {

/// Cells of `cell_bytes` of payload that a packet is cut into. An empty packet takes one too.
[[nodiscard]] inline std::uint32_t cells_of(std::uint32_t bytes, std::uint32_t cell_bytes) {
    return (std::max(bytes, 1U) - 1) / cell_bytes + 1;
}

/// What cutting into cells adds to a packet of p bytes: ceil(p / cell) * (cell + header) - p.
struct padding_overhead {
    std::uint32_t cell_bytes = 0;
    double mean_bytes = 0;
    double deviation_bytes = 0;
    double speedup = 1;  ///< Bytes through the fabric for each byte on the line.
};

/// The exact distribution of packet lengths. All but `packets` and `bytes` need a packet.
class length_distribution {
public:
    struct entry {
        std::uint32_t bytes = 0;
        std::uint64_t packets = 0;
    };
    /// The largest cell that `best_cell` tries.
    static constexpr std::uint32_t largest_cell = 1U << 14;

    length_distribution() = default;
    /// `entries` are in ascending order of length, each with a packet or more.
    explicit length_distribution(std::vector<entry> entries);

    [[nodiscard]] std::span<const entry> entries() const { return entries_; }
    [[nodiscard]] std::uint64_t packets() const { return packets_; }
    [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
    [[nodiscard]] double mean() const {
        return static_cast<double>(bytes_) / static_cast<double>(packets_);
    }
    [[nodiscard]] double deviation() const;
    /// The shortest length that `share` of the packets do not exceed.
    [[nodiscard]] std::uint32_t quantile(double share) const;

    [[nodiscard]] std::uint64_t cells(std::uint32_t cell_bytes) const;
    [[nodiscard]] padding_overhead padding(std::uint32_t cell_bytes,
                                           std::uint32_t header_bytes) const;
    /// The cell size with the least mean overhead; of equals, the smallest.
    [[nodiscard]] padding_overhead best_cell(std::uint32_t header_bytes) const;

private:
    std::vector<entry> entries_;
    std::vector<std::uint64_t> packets_before_;  // By entry, and one past the last.
    std::uint64_t packets_ = 0;
    std::uint64_t bytes_ = 0;
};

}  // namespace crosspoint::traffic
