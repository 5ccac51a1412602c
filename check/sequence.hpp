#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "check/vocabulary.hpp"

/// Stimulus as data. It says what the requesters want, and the bench adds what the handshake
/// obliges them to do. So every sequence is legal, however it is cut or edited.
namespace crosspoint::check {

struct step {
    requester_set wanted;
    bool stall = false;
    bool pause = false;
    bool reset = false;  ///< A whole reset, in place of an arbitration.

    /// A port that has begun a packet asks until it ends, wanted or not, except in a gap.
    bool gap = false;
    /// A beat that is first shown in this step ends its packet, unless its port is in `more` or the
    /// packet would have fewer than `beats`. `more` has no bits, or one for each requester.
    unsigned beats = 1;
    requester_set more{};
    /// One for each of `contract::varied`; if empty, all are at rest.
    std::vector<std::uint64_t> varied{};
    /// For each port, the `data_pieces()` of the word that it shows unless a beat of its own is
    /// waiting. If empty, the bench draws the words.
    std::vector<std::uint64_t> data{};

    bool operator==(const step&) const = default;
};

struct stretch {
    step what;
    std::uint64_t steps = 1;

    bool operator==(const stretch&) const = default;
};

/// From power-up.
using sequence = std::vector<stretch>;

/// How many stretches fit in the memory that one sequence may take.
std::size_t most_stretches(const contract& terms);

/// Lengthens the last stretch if it is the same.
void append(sequence& to, const step& what, std::uint64_t steps = 1);
std::uint64_t steps_in(const sequence& stimulus);

/// The labels of its members, between spaces.
std::string labels_of(const requester_set& set, const contract& terms);
/// A word of data, as "0x1f".
std::string hex_of(const std::uint64_t* pieces, const contract& terms);

/// A replay file has a line for each stretch: "12: 0 3 stall" is 12 steps in which ports 0 and 3
/// request and no grant is taken. `#` starts a comment.
std::string format_sequence(const sequence& stimulus, const contract& terms);
/// Throws std::invalid_argument that names the file and line.
sequence read_sequence(const std::filesystem::path& path, const contract& terms);

}  // namespace crosspoint::check
