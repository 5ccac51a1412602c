#pragma once

#include <memory>

#include "support/text/input_file.hpp"
#include "traffic/trace/trace_format.hpp"

namespace crosspoint::traffic {

/// Whether the file starts as pcap or pcapng does.
[[nodiscard]] bool is_capture(support::input_file& file);

/// Reads pcap or pcapng of any link types through libpcap. A capture that stops in the middle of a
/// packet gives those before it, and a warning.
[[nodiscard]] std::unique_ptr<trace_format> open_capture(support::input_file file,
                                                         const trace_options& options,
                                                         warning_sink warn);

}  // namespace crosspoint::traffic
