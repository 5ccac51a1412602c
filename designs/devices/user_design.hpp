#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include "designs/file/arbiter_file.hpp"

namespace crosspoint::designs {

class device;
struct rtl_design;

/// The design that an arbiter file names, be it RTL, a plug-in or a built-in, for the bench and for
/// a fabric. Construction compiles any RTL. All failures throw std::invalid_argument.
class user_design {
public:
    explicit user_design(arbiter_file file);

    /// With all that compiling and probing the design add to its `terms`.
    [[nodiscard]] const arbiter_file& file() const { return file_; }
    /// Null for a plug-in or a built-in.
    [[nodiscard]] const rtl_design* rtl() const { return rtl_.get(); }

    [[nodiscard]] std::unique_ptr<device> make_device(std::uint64_t seed) const;
    /// Its grants are `latency_steps` late, with no guard. `outputs` may differ from the file's
    /// only for an arbiter, which then serves each output.
    [[nodiscard]] std::unique_ptr<rtl::scheduler> make_scheduler(unsigned outputs,
                                                                 std::uint64_t seed) const;
    /// The built-in of `behaves-like`, as late as the design.
    [[nodiscard]] std::unique_ptr<rtl::scheduler> make_reference(std::uint64_t seed) const;

private:
    [[nodiscard]] rtl::scheduler_parameters parameters(unsigned outputs, std::uint64_t seed) const;

    arbiter_file file_;
    std::shared_ptr<const rtl_design> rtl_;
};

}  // namespace crosspoint::designs
