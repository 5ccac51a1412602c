#include "tb/check/designs/plugin.hpp"

#include <fmt/core.h>
#include <crosspoint/rtl_models/plugin.hpp>

#include <stdexcept>

#include "rtl_models/schedulers/wrapper.hpp"
#include "tb/check/designs/shared_object.hpp"

namespace crosspoint::tb::check {
namespace {

// The fabrics index their queues by a connection without looking at it.
class within_ports final : public rtl::scheduler_wrapper<within_ports> {
public:
    within_ports(std::unique_ptr<rtl::scheduler> plugin, rtl::switch_size size, std::string name)
        : scheduler_wrapper(std::move(plugin)), size_(size), name_(std::move(name)) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        inner().choose(requests, chosen);
        for (const rtl::connection made : chosen) {
            if (made.input < size_.inputs && made.output < size_.outputs) continue;
            throw std::invalid_argument(
                fmt::format("{} connects input {} to output {} in a switch of {} by {}", name_,
                            made.input, made.output, size_.inputs, size_.outputs));
        }
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        inner().commit(requests, chosen);
    }

private:
    rtl::switch_size size_;
    std::string name_;
};

}  // namespace

std::unique_ptr<rtl::scheduler> load_plugin(const std::filesystem::path& path,
                                            const rtl::scheduler_parameters& parameters) {
    const shared_object library{path};
    auto* version = library.function<int()>("crosspoint_plugin_version");
    if (version == nullptr) {
        throw std::invalid_argument(
            fmt::format("{} is no plug-in: it lacks CROSSPOINT_SCHEDULER_PLUGIN", path.string()));
    }
    if (version() != rtl::plugin_version) {
        throw std::invalid_argument(
            fmt::format("{} was built for plug-in version {}, not {}: build it again",
                        path.string(), version(), rtl::plugin_version));
    }
    auto* make = library.function<rtl::scheduler*(const rtl::scheduler_parameters*)>(
        "crosspoint_plugin_new");
    return std::make_unique<within_ports>(std::unique_ptr<rtl::scheduler>{make(&parameters)},
                                          parameters.size, path.filename().string());
}

}  // namespace crosspoint::tb::check
