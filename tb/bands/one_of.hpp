#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <initializer_list>

namespace crosspoint::tb {

/// Each place in the list is equally likely, so a value that is repeated is drawn more often.
template <class Value>
Value one_of(traffic::random_stream& stream, std::initializer_list<Value> values) {
    return values.begin()[stream.below(static_cast<unsigned>(values.size()))];
}

}  // namespace crosspoint::tb
