#pragma once

/// PIM on a random request graph of which only the ports' degrees are known.
///
/// In each iteration every unmatched *chooser* picks one of its unmatched neighbours, and every
/// *receiver* that was picked accepts one chooser. The number of matches so far is a Markov chain,
/// and for each value of it the unmatched ports' degrees are taken as independent. That is exact
/// for a complete graph, and for the first iteration when the edges are independent.

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

/// A value by degree, for both sides. A chooser's degree runs up to the number of receivers.
struct by_degree {
    series chooser;
    series receiver;
};

/// From the distributions of the degrees, to the probability that a port of each degree is matched.
by_degree match_probabilities(const by_degree& degrees, int iterations);

}  // namespace crosspoint::analytical
