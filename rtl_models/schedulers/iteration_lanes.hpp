#pragma once

#include "rtl_models/arbiters/arbiter_banks.hpp"

namespace crosspoint::rtl {

/// Whether a `stages_in_lanes` can serve a switch of this size on this processor.
bool fits_lanes(unsigned granters, unsigned accepters);

/// The stages of iteration.hpp, with the same results, but with all arbiters of a stage side by
/// side. Requests have a row for each granter, and grants a row for each accepter.
template <class Arbiters>
struct stages_in_lanes {
    static void grant(const Arbiters& granters, unsigned iteration, const bit_matrix& requests,
                      bit_matrix& grants);
    static void accept(const Arbiters& accepters, unsigned iteration, bool outputs_grant,
                       const bit_matrix& grants, matching& matched);
    /// Every iteration, with the wires between the stages kept in registers.
    static void match(const Arbiters& granters, const Arbiters& accepters, unsigned iterations,
                      bool outputs_grant, const bit_matrix& requests, matching& chosen);
};

}  // namespace crosspoint::rtl
