#pragma once

#include "voxpipe/voxelize/inside/bodies.hpp"

namespace voxpipe {

/// What lines of sight through a body's volume met.
struct Tally {
  int lines = 0;
  /// The lines that meet no back face at either end.
  int blocked = 0;
  // Of the ends of the lines: those at a back face, at the body itself, and at nothing.
  int backs = 0;
  int own = 0;
  int sky = 0;
};

struct Verdict {
  Role role = Role::kNone;
  double sinking = 0;  // As in Body.
};

/// For an open body that is no cavity.
Verdict verdictOn(const Body& body, const Tally& tally);

}  // namespace voxpipe
