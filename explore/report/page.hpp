#pragma once

#include <string_view>

namespace crosspoint::explore {

/// page/page.html with its style, scripts and chart library, as the build put them together.
std::string_view page_template();

}  // namespace crosspoint::explore
