#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/option_set.hpp"

namespace voxpipe::app {

/// An option, from the command line or a line of the configuration.
struct Setting {
  std::string name;  // The long one, with its dashes.
  /// None takes back what an earlier layer gave.
  std::vector<std::string> values;
  std::string where{};  // "file:line", or empty.
};

using Layer = std::vector<Setting>;

struct BakeConfig {
  struct Output {
    std::string suffix;
    Layer settings;
  };

  struct Rule {
    std::string where;
    std::vector<std::string> patterns;
    Layer settings;
    std::optional<bool> skips;
    std::vector<Output> outputs;
  };

  /// What the top of the file gives, as a rule without patterns.
  Rule top;
  std::vector<Rule> rules;
};

/// Its keys are the long names of the options of `known`. Paths are taken from the file's folder.
/// Throws Error with the line.
BakeConfig readBakeConfig(const std::string& path, OptionSet& known);

}  // namespace voxpipe::app
