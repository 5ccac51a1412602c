#pragma once

#include <filesystem>
#include <functional>

#include "traffic/trace/length_distribution.hpp"
#include "traffic/trace/trace_reader.hpp"

namespace crosspoint::traffic {

struct trace_summary {
    length_distribution lengths;
    double seconds = 0;                     ///< From the first packet to the last.
    std::uint32_t ports = 0;                ///< What its port numbers need; 0 if it has none.
    std::vector<std::string> statements{};  ///< How the file was read.
};

/// Reads the trace to its end, and shows each packet to `visit` on the way. Refuses a trace with no
/// bytes in it.
trace_summary summarize(trace_reader& reader,
                        const std::function<void(const trace_packet&)>& visit);

/// Refuses a pipe, for callers that need two passes.
void require_rereadable(const std::filesystem::path& path);

}  // namespace crosspoint::traffic
