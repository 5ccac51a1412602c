#pragma once

/// Weighs the paths of a load-balanced switch together into positions, pairs and totals.

#include <crosspoint/analytical/load_balanced.hpp>
#include <cstddef>
#include <vector>

#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/load_balanced/meetings.hpp"

namespace crosspoint::analytical {

class path_sums {
public:
    /// `pattern` must outlive this object.
    path_sums(std::size_t ports, const meetings& pattern);

    /// Outputs that identical inputs load alike, so that a path's position says all about it.
    void add_by_position(const std::vector<const output_traffic*>& outputs,
                         const output_solution& solution);

    /// One output that was solved for the order of every stage.
    void add_by_stage(const output_traffic& traffic, const write_orders& orders,
                      const output_solution& solution);

    load_balanced_result finish() &&;

private:
    /// Sums over paths, each weighted by what its figures are shares of.
    struct weighted_paths {
        double cells = 0;
        double lost = 0;
        double waited = 0;
        double packets = 0;
        double broken = 0;
        double worst = 0;  ///< The largest packet loss.

        void add(const path_figures& path, double path_cells, double pair_packets);
        [[nodiscard]] path_figures mean() const;
    };

    void add_pair(std::size_t input, const output_traffic& traffic, const weighted_paths& stages);
    void keep(const path_figures& path, std::size_t input, std::size_t stage, std::size_t output);

    std::size_t ports_;
    const meetings& pattern_;
    std::vector<weighted_paths> positions_;
    weighted_paths pairs_;
    double least_broken_ = 0;
    load_balanced_result result_;
};

}  // namespace crosspoint::analytical
