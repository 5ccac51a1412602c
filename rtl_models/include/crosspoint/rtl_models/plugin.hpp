#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

/// Your own scheduler as a shared object, which an arbiter file names as its `plugin`. The program
/// calls it from one thread, and reports an exception, a crash or a hang in it as bad input.
namespace crosspoint::rtl {

/// Rises whenever a change to `scheduler` or its signals means that plug-ins must be rebuilt.
inline constexpr int plugin_version = 1;

}  // namespace crosspoint::rtl

/// Makes a shared object a plug-in for `crosspoint check` and `crosspoint run`. `Type` derives from
/// crosspoint::rtl::scheduler and is constructed from `const scheduler_parameters&`. Use it once,
/// outside any namespace. A plug-in needs our headers only, and links with none of our libraries.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CROSSPOINT_SCHEDULER_PLUGIN(Type)                                                        \
    extern "C" [[gnu::visibility("default")]] int crosspoint_plugin_version() {                  \
        return crosspoint::rtl::plugin_version;                                                  \
    }                                                                                            \
    extern "C" [[gnu::visibility("default")]] crosspoint::rtl::scheduler* crosspoint_plugin_new( \
        const crosspoint::rtl::scheduler_parameters* parameters) {                               \
        return new Type(*parameters);                                                            \
    }
// NOLINTEND(bugprone-macro-parentheses)
