#include "rtl_models/load_balanced/horizons.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace crosspoint::rtl {
namespace {

constexpr std::int64_t no_limit = std::numeric_limits<std::int64_t>::max();

// Returns the least of the tree, once `leaf` has this value.
template <unsigned Levels>
std::int64_t set_leaf(std::int64_t* tree, std::size_t leaf, std::int64_t value) {
    if constexpr (Levels == 0) {
        return value;
    } else {
        tree[leaf] = value;
        return set_leaf<Levels - 1>(tree, leaf / 2, std::min(value, tree[leaf ^ 1]));
    }
}

// A cache line between the trees keeps their roots from competing for one set of the cache.
std::size_t tree_length(unsigned leaves) {
    return 2 * leaves + 8;
}

}  // namespace

horizons::horizons(unsigned ports, bool is_cyclic)
    : ports_(ports),
      leaves_(std::bit_ceil(ports)),
      is_cyclic_(is_cyclic),
      seen_(ports),
      horizons_(ports),
      minima_(ports * (is_cyclic ? ports + 2 : tree_length(leaves_)), no_limit) {
    if (is_cyclic) std::fill_n(minima_.begin(), ports * ports, 0);
    for (unsigned output = 0; output < ports && !is_cyclic; ++output) {
        time* const tree = &minima_[output * tree_length(leaves_)];
        std::fill_n(tree + leaves_, ports, 0);
        for (unsigned node = leaves_ - 1; node > 0; --node)
            tree[node] = std::min(tree[2 * node], tree[2 * node + 1]);
    }
}

void horizons::raise(const matching& setting) {
    best_([&](auto /*wide*/) {
        if (is_cyclic_) {
            raise_over_slots();
        } else {
            raise_over_stages<0>(setting);
        }
        std::fill(seen_.begin(), seen_.end(), ++slot_);
    });
}

// Van Herk's sliding minimum. The rows after this slot's hold the least of the last period from
// there to its end, and the very last row the least of this period so far.
inline void horizons::raise_over_slots() {
    const std::size_t ports = ports_;
    time* const row = &minima_[phase_ * ports];
    time* const so_far = &minima_[(ports + 1) * ports];
    const time* const seen = seen_.data();
    time* const found = horizons_.data();
    for (std::size_t output = 0; output < ports; ++output)
        so_far[output] = std::min(so_far[output], seen[output]);
    for (std::size_t output = 0; output < ports; ++output)
        found[output] = std::min(so_far[output], row[ports + output]);
    std::copy_n(seen, ports, row);
    if (++phase_ < ports) return;
    phase_ = 0;
    std::fill_n(so_far, ports, no_limit);
    for (time* earlier = row; earlier != minima_.data(); earlier -= ports) {
        std::transform(earlier, earlier + ports, earlier - ports, earlier - ports,
                       [](time one, time other) { return std::min(one, other); });
    }
}

template <unsigned Levels>
void horizons::raise_over_stages(const matching& setting) {
    constexpr unsigned leaves = 1U << Levels;
    if constexpr (leaves < traffic::max_ports) {
        if (leaves < leaves_) return raise_over_stages<Levels + 1>(setting);
    }
    for (const connection link : setting) {
        horizons_[link.output] = set_leaf<Levels>(&minima_[link.output * tree_length(leaves)],
                                                  leaves + link.input, seen_[link.output]);
    }
}

}  // namespace crosspoint::rtl
