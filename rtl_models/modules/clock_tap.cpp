#include "rtl_models/modules/clock_tap.hpp"

namespace crosspoint::rtl {
namespace {

std::vector<clock_tap*>& first_taps() {
    static auto* const taps = new std::vector<clock_tap*>;  // Outlives modules that are static.
    return *taps;
}

}  // namespace

clock_tap::clock_tap(const sc_core::sc_module_name& name, clocked_module& owner)
    : sc_module(name), owner_(owner), listeners_{&owner} {}

clock_tap::~clock_tap() {
    std::erase(first_taps(), this);
}

void clock_tap::end_of_elaboration() {
    for (clock_tap* const first : first_taps()) {
        if (first->owner_.clk_i.get_interface() == owner_.clk_i.get_interface() &&
            first->owner_.reset_i.get_interface() == owner_.reset_i.get_interface()) {
            return first->listeners_.push_back(&owner_);
        }
    }
    first_taps().push_back(this);
    SC_HAS_PROCESS(clock_tap);
    SC_METHOD(edge);
    sensitive << owner_.clk_i.posedge_event();
    dont_initialize();
}

void clock_tap::edge() {
    const bool reset = owner_.reset_i.read();
    for (clocked_module* const listener : listeners_) listener->on_edge(reset);
}

}  // namespace crosspoint::rtl
