#pragma once

#include <string>

#include "check/prove/arbiter_harness.hpp"
#include "check/prove/session.hpp"
#include "check/report/check.hpp"

/// The property `equivalent`: two designs give the same grants in every step without a stall.
namespace crosspoint::check::prove {

class equivalence {
public:
    /// `other` is a design file, or the name of a built-in that has RTL. Throws
    /// std::invalid_argument unless it is RTL of the same kind and size.
    equivalence(const designs::user_design& design, const std::string& other);

    [[nodiscard]] const designs::rtl_design& other() const { return *other_.rtl(); }

    /// Plays both designs in Verilator, and gives `result` the property, or fails it. Returns
    /// whether they differ.
    bool compare_on(const sequence& stimulus, check_result& result) const;

    /// `pins` has the other design as its twin. A proof counts only if Verilator finds no
    /// difference on `random` either.
    void add_goal(session& proofs, const arbiter_harness& pins, const trace& random,
                  check_result& result) const;

private:
    const designs::user_design& design_;
    std::string name_;
    designs::user_design other_;
    bool compares_stalls_;  ///< If not, they are compared only until the first stall.
};

}  // namespace crosspoint::check::prove
