#pragma once

#include <cstdint>
#include <vector>

/// How the stages of a fabric are wired. Every stage has as many *lines* in and out as the fabric
/// has ports. Element e of a stage has the `width` lines from e × `width` on, on both sides.
namespace crosspoint::rtl {

struct stage_layout {
    unsigned width = 1;
    /// By a cell's destination, the output that it takes of its element. Empty if any will do.
    std::vector<std::uint16_t> output_for{};
    /// By outgoing line, the line of the next stage, or the fabric's output, that it leads to.
    std::vector<std::uint16_t> leads_to{};

    [[nodiscard]] unsigned elements() const {
        return static_cast<unsigned>(leads_to.size()) / width;
    }
};

using topology = std::vector<stage_layout>;

/// The k-ary n-fly of Dally and Towles, for `ports` = `radix`^n. Stage s reads digit s of the
/// destination, from the most significant.
topology butterfly_topology(unsigned ports, unsigned radix);

/// Three stages, for `ports` = r × `radix`: r outer elements on either side, each with a line to
/// every one of the `radix` middle elements, which have r ports.
topology clos_topology(unsigned ports, unsigned radix);

}  // namespace crosspoint::rtl
