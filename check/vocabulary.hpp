#pragma once

#include "designs/contract.hpp"
#include "designs/devices/device.hpp"
#include "designs/requester_set.hpp"

/// The words of designs/ that every part of a check uses.
namespace crosspoint::check {

using designs::answer;
using designs::buffering;
using designs::contract;
using designs::device;
using designs::for_each_member;
using designs::hold_rule;
using designs::index_of;
using designs::members_of;
using designs::property;
using designs::property_names;
using designs::property_set;
using designs::requester_set;

}  // namespace crosspoint::check
