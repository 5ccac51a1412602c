#pragma once

#include "designs/streams/stream_device.hpp"
#include "designs/streams/switch_terms.hpp"
#include "designs/streams/tags.hpp"

/// The check of a whole switch. designs/streams/switch_terms.hpp defines its words.
namespace crosspoint::check::streams {

using designs::beat_tags;
using designs::index_of;
using designs::sink_pins;
using designs::source_pins;
using designs::stream_device;
using designs::stream_ports;
using designs::switch_property;
using designs::switch_property_names;
using designs::switch_property_set;
using designs::switch_terms;

}  // namespace crosspoint::check::streams
