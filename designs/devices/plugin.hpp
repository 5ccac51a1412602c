#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <filesystem>

namespace crosspoint::designs {

/// The scheduler in a shared object that uses CROSSPOINT_SCHEDULER_PLUGIN. Throws
/// std::invalid_argument if the file is no such plug-in, and later if the scheduler throws, or
/// connects a port that does not exist. For crashes and hangs, see plugin_watch.hpp.
std::unique_ptr<rtl::scheduler> load_plugin(const std::filesystem::path& path,
                                            const rtl::scheduler_parameters& parameters);

}  // namespace crosspoint::designs
