#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>

#include <functional>
#include <memory>
#include <utility>

#include "rtl_models/circuit/circuit.hpp"

namespace crosspoint::rtl {

/// The place of one block in a switch that is being built on SystemC. If nothing is adopted, the
/// block gets the module that every block can have.
///
/// Assumes: an adopted module writes each of its links once in every cycle, that of reset too, and
///          all in one delta cycle. It may write more often only if all later steps are pure.
class module_site {
public:
    virtual ~module_site() = default;

    [[nodiscard]] virtual const char* name() const = 0;
    [[nodiscard]] virtual const sc_core::sc_time& slot_period() const = 0;
    /// Whether all links that the block reads are written at the rising edge itself.
    [[nodiscard]] virtual bool is_fed_at_edge() const = 0;

    /// For a link that carries a `cell_list`, a `matching` or a `request_matrix`.
    template <class Value>
    wire<Value>& signal(link<Value> wanted) {
        return dynamic_cast<wire<Value>&>(channel(wanted.number));
    }
    /// For any link. The value stays at its address.
    template <class Value>
    const Value& value(link<Value> wanted) {
        return *static_cast<const Value*>(address(wanted.number));
    }

    /// Binds the module's clock and reset, and keeps it. `held` may be empty if it has no cells.
    virtual void adopt(std::unique_ptr<clocked_module> made, std::function<inventory()> held) = 0;

private:
    virtual sc_core::sc_prim_channel& channel(std::uint32_t number) = 0;
    virtual const void* address(std::uint32_t number) = 0;
};

}  // namespace crosspoint::rtl
