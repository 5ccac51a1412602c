#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>

#include <vector>

namespace crosspoint::rtl {

/// Calls `on_edge` of the module that builds it, at each rising edge of that module's clock. All
/// taps on one clock and one reset share a process, since waking one costs the kernel more than
/// most modules do at an edge.
class clock_tap : public sc_core::sc_module {
public:
    clock_tap(const sc_core::sc_module_name& name, clocked_module& owner);
    ~clock_tap() override;

private:
    void end_of_elaboration() override;
    void edge();

    clocked_module& owner_;
    std::vector<clocked_module*> listeners_;  // The first tap on a clock has them all.
};

}  // namespace crosspoint::rtl
