#pragma once

#include <optional>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/value.hpp"

namespace courant {

/// The Error for an unread key of `table` that looks like a slip for one of `keys`, or, if the case
/// lacks the table, for one that looks like a slip for its name.
std::optional<Error> blame_slip(const Value& table, const Names& keys);

/// Throws for the first key within `value` that nobody asked for. With `drop_idle`, those of the
/// file that are known to have no effect are removed instead.
void reject_unread_keys(Value& value, bool drop_idle);

}  // namespace courant
