#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>
#include <vector>

namespace crosspoint::tb::check {

/// One bit for each requester, numbered as in contract.hpp.
using requester_set = boost::dynamic_bitset<std::uint64_t>;

template <class Visitor>
void for_each_member(const requester_set& set, Visitor visit) {
    for (auto at = set.find_first(); at != requester_set::npos; at = set.find_next(at)) visit(at);
}

inline std::vector<std::size_t> members_of(const requester_set& set) {
    std::vector<std::size_t> members;
    for_each_member(set, [&](std::size_t member) { members.push_back(member); });
    return members;
}

}  // namespace crosspoint::tb::check
