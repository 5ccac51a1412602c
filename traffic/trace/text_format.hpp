#pragma once

#include <memory>

#include "support/text/input_file.hpp"
#include "traffic/trace/trace_format.hpp"

namespace crosspoint::traffic {

/// Reads Bellcore's two columns, or a table of time, input, output and length. Inputs and outputs
/// are port numbers from 0, or names and addresses, which are hashed. Refuses times that may as
/// well be gaps.
[[nodiscard]] std::unique_ptr<trace_format> open_text_trace(support::input_file file,
                                                            const trace_options& options,
                                                            warning_sink warn);

}  // namespace crosspoint::traffic
