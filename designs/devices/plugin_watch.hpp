#pragma once

#include <cstdint>
#include <string_view>

/// A plug-in is native code, and once it has crashed or hung the process cannot safely go on. It
/// can still end with a message that says where. That takes signal handlers and a thread, which are
/// a program's to choose, so nothing here acts until `watch_plugins` is called.
namespace crosspoint::designs {

/// From now on, a call into a plug-in that crashes, aborts or exits, or that takes longer than 10
/// seconds or $CROSSPOINT_PLUGIN_SECONDS, ends the process with `exit_code`. For a program that
/// runs its plug-ins on one thread.
void watch_plugins(int exit_code);

/// Starts the watch in this process, if it is wanted. Call it before loading a plug-in.
void prepare_for_plugin();

/// Marks a call into a plug-in, for as long as it lives. The texts must live as long.
class plugin_call {
public:
    static constexpr std::int64_t no_cycle = -1;

    plugin_call(std::string_view file, std::string_view function, std::int64_t cycle = no_cycle);
    ~plugin_call();
    plugin_call(const plugin_call&) = delete;
    plugin_call& operator=(const plugin_call&) = delete;

    /// Throws std::invalid_argument: "in cycle 7, `choose` of FILE `problem`".
    [[noreturn]] void refuse(std::string_view problem) const;
    /// Writes the same to standard error and ends the process, without allocating.
    [[noreturn]] void end_process(std::string_view problem) const;

private:
    template <class Output>
    Output describe(Output out, std::string_view problem) const;

    std::string_view file_;
    std::string_view function_;
    std::int64_t cycle_;
};

}  // namespace crosspoint::designs
