#pragma once

#include "voxpipe/api/results.hpp"

namespace voxpipe::api {

struct MeshSurvey {
  MeshSummary summary;
  /// Of all its triangles, in world units.
  double area = 0;
  /// Set only for one closed shell whose faces agree, since parts may overlap or be cavities.
  std::optional<double> volume{};
};

/// The mesh has faces or points.
MeshSurvey surveyMesh(const Mesh& mesh);

}  // namespace voxpipe::api
