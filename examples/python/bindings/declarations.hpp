// A team's declaration, from a file or from a dict.
#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"

namespace bindings {

struct TeamLike : nb::object {
  NB_OBJECT_DEFAULT(TeamLike, nb::object, "str | os.PathLike[str] | collections.abc.Mapping[str, object]", is_anything)
};

/// What the reader passed over is added to `notes`.
zonoloc::Declaration to_declaration(const TeamLike& team, std::vector<std::string>& notes);

/// Each note becomes a UserWarning.
void warn_of(const std::vector<std::string>& notes);

}  // namespace bindings
