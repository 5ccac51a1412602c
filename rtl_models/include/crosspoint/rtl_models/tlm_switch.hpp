#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>
#include <crosspoint/rtl_models/switch_recipe.hpp>

#include <cstdint>
#include <memory>
#include <systemc>
#include <tlm>

/// Any slotted switch as a TLM-2.0 interconnect, under the base protocol. docs/platform.md has
/// more.
///
/// Timing:    a clock cycle is a slot. A read or a write crosses the switch as one cell for every
///            `cell_bytes` of its data. Its response returns at once, and not through the switch.
/// Transport: a blocking call reaches the target as a blocking call, and a non-blocking one as a
///            non-blocking one. END_REQ follows once the input has taken the last cell. An output
///            waits for its target's END_REQ, or for the blocking call to return.
///            Debug calls take no time. DMI is refused, since it would bypass the switch.
/// Errors:    an address range that no one region holds gets TLM_ADDRESS_ERROR_RESPONSE. A
///            transaction that loses a cell, to a full buffer or to a reset, does not reach its
///            target and gets TLM_GENERIC_ERROR_RESPONSE.
namespace crosspoint::rtl {

/// The addresses that lead to one output.
struct address_region {
    std::uint64_t base = 0;
    std::uint64_t size = 0;  ///< In bytes.
    unsigned output = 0;
    std::uint64_t target_base = 0;  ///< The address that the target sees for `base`.
    unsigned of_class = 0;
};

/// How a `tlm_switch` cuts data into cells, and how it is reset.
struct tlm_options {
    unsigned cell_bytes = 0;  ///< 0 stands for the width of the sockets.
    bool reset_active_low = false;
};

/// All of a `tlm_switch` that does not depend on the width of its sockets.
class tlm_interconnect : public clocked_module {
public:
    ~tlm_interconnect() override;

    /// Throws std::invalid_argument if the region is empty, overlaps another, or names an output or
    /// a class that does not exist.
    void map(const address_region& region);

protected:
    using forward_path = tlm::tlm_fw_transport_if<>;
    using backward_path = tlm::tlm_bw_transport_if<>;

    tlm_interconnect(const sc_core::sc_module_name& name, const switch_recipe& recipe,
                     const tlm_options& options, unsigned socket_bits);

    [[nodiscard]] forward_path& entry_of(unsigned input);
    [[nodiscard]] backward_path& return_of(unsigned output);

private:
    virtual forward_path& target_at(unsigned output) = 0;
    virtual backward_path& initiator_at(unsigned input) = 0;

    void on_edge(bool reset_level) override;

    class protocol;
    std::unique_ptr<protocol> protocol_;
};

/// A slotted switch with TLM-2.0 sockets that are `BusWidth` bits wide.
template <unsigned BusWidth = 32>
class tlm_switch : public tlm_interconnect {
public:
    sc_core::sc_vector<tlm::tlm_target_socket<BusWidth>> in;      ///< One for each input.
    sc_core::sc_vector<tlm::tlm_initiator_socket<BusWidth>> out;  ///< One for each output.

    /// Its random streams come from the recipe's seed and this module's full name.
    tlm_switch(const sc_core::sc_module_name& name, const switch_recipe& recipe,
               const tlm_options& options = {})
        : tlm_interconnect(name, recipe, options, BusWidth),
          in("in", recipe.inputs()),
          out("out", recipe.outputs()) {
        for (unsigned port = 0; port < in.size(); ++port) in[port].bind(entry_of(port));
        for (unsigned port = 0; port < out.size(); ++port) out[port].bind(return_of(port));
    }

private:
    forward_path& target_at(unsigned output) final { return *out[output].operator->(); }
    backward_path& initiator_at(unsigned input) final { return *in[input].operator->(); }
};

}  // namespace crosspoint::rtl
