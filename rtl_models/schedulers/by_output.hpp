#pragma once

namespace crosspoint::rtl {

/// A second base of a scheduler that never looks at its requests' `by_input` bits. The fast engine
/// then saves itself their upkeep.
struct reads_by_output {};

}  // namespace crosspoint::rtl
