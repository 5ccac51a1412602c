#pragma once

#include <bit>
#include <boost/dynamic_bitset.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <cstdint>
#include <functional>
#include <vector>

namespace crosspoint::designs {

/// One bit for each requester, numbered as in contract.hpp.
using requester_set = boost::dynamic_bitset<std::uint64_t>;

/// In rising order. It goes by whole words, which is several times as quick as `find_next`.
template <class Visitor>
void for_each_member(const requester_set& set, Visitor visit) {
    std::size_t first = 0;
    const auto visit_word = [&](std::uint64_t rest) {
        for (; rest != 0; rest &= rest - 1) visit(first + std::countr_zero(rest));
        first += 64;
    };
    boost::to_block_range(set, boost::make_function_output_iterator(std::ref(visit_word)));
}

inline std::vector<std::size_t> members_of(const requester_set& set) {
    std::vector<std::size_t> members;
    for_each_member(set, [&](std::size_t member) { members.push_back(member); });
    return members;
}

}  // namespace crosspoint::designs
