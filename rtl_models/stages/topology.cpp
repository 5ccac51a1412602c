#include "rtl_models/stages/topology.hpp"

namespace crosspoint::rtl {
namespace {

template <class Function>
std::vector<std::uint16_t> tabulated(unsigned ports, Function function) {
    std::vector<std::uint16_t> table(ports);
    for (unsigned port = 0; port < ports; ++port)
        table[port] = static_cast<std::uint16_t>(function(port));
    return table;
}

}  // namespace

topology butterfly_topology(unsigned ports, unsigned radix) {
    topology stages;
    for (unsigned place = ports / radix; place > 0; place /= radix) {
        const auto digit = [=](unsigned number) { return number / place % radix; };
        // The digit that this stage has just set, the lowest, changes places with the one it read.
        const auto swapped = [=](unsigned line) {
            const unsigned lowest = line % radix;
            return line + (lowest - digit(line)) * place + digit(line) - lowest;
        };
        stages.push_back({radix, tabulated(ports, digit), tabulated(ports, swapped)});
    }
    return stages;
}

topology clos_topology(unsigned ports, unsigned radix) {
    const unsigned outer = ports / radix;
    const auto transposed = [ports](unsigned width) {
        return tabulated(
            ports, [=](unsigned line) { return line % width * (ports / width) + line / width; });
    };
    return {{radix, {}, transposed(radix)},
            {outer, tabulated(ports, [=](unsigned to) { return to / radix; }), transposed(outer)},
            {radix, tabulated(ports, [=](unsigned to) { return to % radix; }),
             tabulated(ports, [](unsigned line) { return line; })}};
}

}  // namespace crosspoint::rtl
