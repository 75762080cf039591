#pragma once

#include <map>

#include "bake/config.hpp"
#include "bake/recipe_flags.hpp"

namespace voxpipe::app {

/// The recipes for each source. Options come in layers, of which a later one wins: the top of the
/// configuration, the command line, each rule that matches, and an output.
class RecipeBook {
 public:
  /// Without a configuration, `configPath` is empty. Checks every rule; a fault of the command line
  /// is a OptionError, and one of the file an Error with its line.
  RecipeBook(Program& program, const RecipeFlags& commandLine, const std::string& configPath);

  batch::Recipes recipesFor(const std::string& source);

  /// That of the command line, or else of the top of the configuration.
  std::optional<std::filesystem::path> assetRoot() const;
  /// "file:line" of the rules that no source has matched so far.
  std::vector<std::string> unusedRules() const;

 private:
  using Rules = std::vector<const BakeConfig::Rule*>;

  batch::Recipes makeRecipes(const Rules& rules) const;
  batch::RecipeOptions mergeLayers(const std::vector<const Layer*>& layers) const;

  Program& program_;
  BakeConfig config_;
  Layer commandLine_;
  std::map<Rules, batch::Recipes> byRules_;
};

}  // namespace voxpipe::app
