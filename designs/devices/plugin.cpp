#include "designs/devices/plugin.hpp"

#include <crosspoint/rtl_models/plugin.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include "designs/devices/plugin_watch.hpp"
#include "support/shared_object.hpp"

namespace crosspoint::designs {
namespace {

/// Does `work`, and says whose call it was if it throws.
template <class Work>
auto within(const plugin_call& call, Work work) {
    try {
        return work();
    } catch (const std::exception& problem) {
        call.refuse(fmt::format("threw: {}", problem.what()));
    } catch (...) {
        call.refuse("threw something that is no std::exception");
    }
}

/// Every call into the plug-in passes through here.
class distrusted final : public rtl::scheduler {
public:
    distrusted(std::unique_ptr<rtl::scheduler> plugin, rtl::switch_size size, std::string file,
               std::int64_t cycle = 0)
        : plugin_(std::move(plugin)), size_(size), file_(std::move(file)), cycle_(cycle) {}
    ~distrusted() override {
        const plugin_call call{file_, "the destructor"};
        plugin_.reset();
    }

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        const plugin_call call{file_, "`choose`", cycle_};
        within(call, [&] { plugin_->choose(requests, chosen); });
        // The fabrics index their queues by a connection without looking at it.
        for (const rtl::connection made : chosen) {
            if (made.input < size_.inputs && made.output < size_.outputs) continue;
            call.refuse(fmt::format("connects input {} to output {} in a switch of {} by {}",
                                    made.input, made.output, size_.inputs, size_.outputs));
        }
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        within({file_, "`commit`", cycle_++}, [&] { plugin_->commit(requests, chosen); });
    }

    [[nodiscard]] bool reads_queues() const override {
        return within({file_, "`reads_queues`"}, [&] { return plugin_->reads_queues(); });
    }

    [[nodiscard]] std::unique_ptr<rtl::scheduler> clone() const override {
        const plugin_call call{file_, "`clone`"};
        std::unique_ptr<rtl::scheduler> copy = within(call, [&] { return plugin_->clone(); });
        if (!copy) call.refuse("returned null");
        return std::make_unique<distrusted>(std::move(copy), size_, file_, cycle_);
    }

    void branch(std::uint64_t salt) override {
        within({file_, "`branch`"}, [&] { plugin_->branch(salt); });
    }

private:
    std::unique_ptr<rtl::scheduler> plugin_;
    rtl::switch_size size_;
    std::string file_;
    std::int64_t cycle_;
};

}  // namespace

std::unique_ptr<rtl::scheduler> load_plugin(const std::filesystem::path& path,
                                            const rtl::scheduler_parameters& parameters) {
    prepare_for_plugin();
    const std::string file = path.filename().string();
    const support::shared_object library = [&] {
        const plugin_call call{file, "a static initialiser"};
        return support::shared_object{path};
    }();
    auto* version = library.function<int()>("crosspoint_plugin_version");
    auto* make = library.function<rtl::scheduler*(const rtl::scheduler_parameters*)>(
        "crosspoint_plugin_new");
    if (version == nullptr || make == nullptr) {
        throw std::invalid_argument(
            fmt::format("{} is no plug-in: it lacks CROSSPOINT_SCHEDULER_PLUGIN", path.string()));
    }
    if (version() != rtl::plugin_version) {
        throw std::invalid_argument(
            fmt::format("{} was built for plug-in version {}, not {}: build it again",
                        path.string(), version(), rtl::plugin_version));
    }
    std::unique_ptr<rtl::scheduler> made{
        within({file, "the constructor"}, [&] { return make(&parameters); })};
    return std::make_unique<distrusted>(std::move(made), parameters.size, file);
}

}  // namespace crosspoint::designs
