#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <vector>

namespace crosspoint::designs {
struct switch_file;
}

/// A user's whole switch in a scenario, and the built-in fabric that it is compared with.
namespace crosspoint::tb {

/// The defaults that `switch-file` brings: `fabric`, `ports` and `outputs`. Empty without it.
settings implied_by_switch_file(const settings& written);

/// The fabric of `behaves-like`.
struct fabric_claim {
    struct variant {
        settings keys;     ///< The fabric, its size and its own keys, without traffic.
        std::string name;  ///< Such as "fifo with arbiter = round-robin".
    };

    std::string fabric;
    /// One, unless the file leaves the arbiter or scheduler open: then the usual ones.
    std::vector<variant> variants{};
    /// Whether its saturation throughput binds a switch with buffers of any size. That of `voq` or
    /// `output` needs unlimited ones, unless `[reference]` gives their size.
    bool fixes_saturation = false;
    bool never_idles = false;    ///< An output sends in every slot in which some head is for it.
    double pipeline_cycles = 0;  ///< The delay of a lone cell in the built-in.
};

/// For a file without `behaves-like`, `fifo`. Throws std::invalid_argument, with the file and line,
/// for a fabric or a key that does not exist.
fabric_claim claim_of_switch(const designs::switch_file& file);

}  // namespace crosspoint::tb
