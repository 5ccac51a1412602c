#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "support/output_file.hpp"

namespace crosspoint::tb {

/// Streams a CSV row for each packet, in the order in which they end. The file takes its place at
/// `commit`. docs/traces.md describes the columns.
class packet_log {
public:
    enum class fate { delivered, lost, queued };
    /// Times are in the fabric's own unit. What a fabric or its traffic does not have is empty.
    struct row {
        std::optional<std::uint64_t> number{};
        unsigned input = 0;
        unsigned output = 0;
        unsigned traffic_class = 0;
        std::optional<double> bytes{};
        std::optional<std::uint64_t> cells{};
        double offered = 0;
        std::optional<double> started{};
        std::optional<double> ended{};
        fate outcome = fate::delivered;
    };

    packet_log(const std::filesystem::path& file, const scenario& subject);

    void add(const row& packet);
    void commit() { out_.commit(); }

private:
    support::output_file out_;
    double unit_nanoseconds_;  // 0 without a line rate.
    std::string line_;
};

}  // namespace crosspoint::tb
