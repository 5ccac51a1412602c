#pragma once

#include "support/text/matrix_sheet.hpp"

namespace crosspoint::support {

/// Labels such as 10, 20, 30 look like values, and are read as such at first. This makes a header
/// of the first row, and labels of the first column, where the sheet shows that they are: by
/// naming the same ports on both sides, by counting up, or by being one too many for `wanted`.
void take_numbers_as_labels(matrix_sheet& sheet, matrix_shape wanted);

}  // namespace crosspoint::support
