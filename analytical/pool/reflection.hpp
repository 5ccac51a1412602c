#pragma once

/// The total of a pool, as a diffusion that is reflected at the pool's size.
namespace crosspoint::analytical {

struct reflection {
    double free = 0;  ///< The mean distance from the total to the size.
    /// How far its mean lies below that of queues which lose as much at random times. A pool loses
    /// cells when its queues are long, and such a cell would have stayed longer.
    double relief = 0;
};

/// The queues' sum has this variance and third central moment while they lose cells at random
/// times. `tilt` is that loss over the diffusion coefficient of the sum. The sum is given a shifted
/// gamma law, which is exact for independent and alike Brownian queues.
reflection reflect_sum(double variance, double third, double tilt);

}  // namespace crosspoint::analytical
