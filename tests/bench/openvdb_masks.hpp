#pragma once

#include <memory>

#include "voxpipe/ops/ops.hpp"

/// Two trees as OpenVDB mask trees, whose headers are too heavy to include twice.
class OpenVdbMasks {
 public:
  OpenVdbMasks(const voxpipe::Tree& first, const voxpipe::Tree& second);
  ~OpenVdbMasks();

  void copyFirst();
  /// Changes the copy by a topology operation, and prunes it.
  void combine(voxpipe::SetOperation operation);
  std::uint64_t countResult() const;

 private:
  struct Trees;
  std::unique_ptr<Trees> trees_;
};
