#include "bake/recipe_book.hpp"

#include <algorithm>

#include "voxpipe/core/glob.hpp"

namespace voxpipe::app {
namespace {

struct Chosen {
  const Setting* setting;
  std::size_t layer;
};
using Choices = std::map<std::string, Chosen>;

[[noreturn]] void failAt(const Setting& setting, const OptionError& error) {
  if (setting.where.empty()) throw OptionError(error.what());
  throw Error(setting.where + ": " + error.what());
}

void give(const Setting& setting, OptionSet& set) {
  try {
    for (const std::string& value : setting.values) set.find(setting.name)->give(value);
  } catch (const OptionError& error) {
    failAt(setting, error);
  }
}

void checkValues(const BakeConfig::Rule& rule) {
  const auto checkLayer = [](const Layer& layer) {
    OptionSet set;
    const RecipeFlags flags(set);
    for (const Setting& setting : layer) give(setting, set);
  };
  checkLayer(rule.settings);
  for (const BakeConfig::Output& output : rule.outputs) checkLayer(output.settings);
}

Choices choicesOf(std::span<const Layer* const> layers) {
  Choices choices;
  for (std::size_t layer = 0; layer < layers.size(); ++layer) {
    for (const Setting& setting : *layers[layer]) choices[setting.name] = {&setting, layer};
  }
  return choices;
}

std::optional<OptionError> conflictIn(const Choices& choices) {
  OptionSet set;
  const RecipeFlags flags(set);
  for (const auto& entry : choices) give(*entry.second.setting, set);
  try {
    flags.check();
    return std::nullopt;
  } catch (const OptionError& conflict) {
    if (conflict.options().empty()) throw;
    return conflict;
  }
}

auto earliestAndLatest(const OptionError& conflict, const Choices& choices) {
  return std::ranges::minmax(conflict.options(), {},
                             [&](const std::string& name) { return choices.at(name).layer; });
}

bool isInForce(const std::string& name, Choices choices) {
  while (const std::optional<OptionError> conflict = conflictIn(choices)) {
    choices.erase(earliestAndLatest(*conflict, choices).min);
  }
  return choices.contains(name);
}

/// An option gives way to a later layer that excludes it, or takes away what it needs.
void resolve(const OptionError& conflict, std::span<const Layer* const> layers, Choices& choices) {
  const auto [earliest, latest] = earliestAndLatest(conflict, choices);
  const std::size_t own = choices.at(earliest).layer;
  bool givesWay = own < choices.at(latest).layer;
  for (std::size_t count = own + 1; conflict.options().size() == 1 && count < layers.size();
       ++count) {
    givesWay |= isInForce(earliest, choicesOf(layers.first(count)));
  }
  if (!givesWay) failAt(*choices.at(latest).setting, conflict);
  choices.erase(earliest);
}

}  // namespace

RecipeBook::RecipeBook(Program& program, const RecipeFlags& commandLine,
                       const std::string& configPath)
    : program_(program) {
  for (const Option* option : commandLine.given()) {
    commandLine_.push_back({option->longName(), option->values});
  }
  if (!configPath.empty()) {
    OptionSet known;
    const RecipeFlags flags(known);
    config_ = readBakeConfig(configPath, known);
  }
  // Also what no source uses today.
  checkValues(config_.top);
  std::ranges::for_each(config_.rules, checkValues);
  if (config_.rules.empty()) byRules_[{}] = makeRecipes(Rules{});
}

batch::Recipes RecipeBook::recipesFor(const std::string& source) {
  Rules rules;
  for (const BakeConfig::Rule& rule : config_.rules) {
    if (std::ranges::any_of(rule.patterns,
                            [&](const std::string& glob) { return matchesGlob(glob, source); })) {
      rules.push_back(&rule);
    }
  }
  const auto known = byRules_.find(rules);
  return known != byRules_.end() ? known->second : byRules_[rules] = makeRecipes(rules);
}

std::optional<std::filesystem::path> RecipeBook::assetRoot() const {
  for (const Layer* layer : {&commandLine_, &config_.top.settings}) {
    const auto root = std::ranges::find(*layer, "--asset-root", &Setting::name);
    if (root != layer->end() && !root->values.empty()) return root->values[0];
  }
  return std::nullopt;
}

std::vector<std::string> RecipeBook::unusedRules() const {
  std::vector<std::string> unused;
  for (const BakeConfig::Rule& rule : config_.rules) {
    const auto usesIt = [&](const auto& entry) {
      return std::ranges::count(entry.first, &rule) > 0;
    };
    if (std::ranges::none_of(byRules_, usesIt)) unused.push_back(rule.where);
  }
  return unused;
}

batch::Recipes RecipeBook::makeRecipes(const Rules& rules) const {
  std::vector<const Layer*> layers{&config_.top.settings, &commandLine_};
  const std::vector<BakeConfig::Output>* outputs = &config_.top.outputs;
  bool skips = config_.top.skips.value_or(false);
  for (const BakeConfig::Rule* rule : rules) {
    layers.push_back(&rule->settings);
    if (!rule->outputs.empty()) outputs = &rule->outputs;
    skips = rule->skips.value_or(skips);
  }
  if (skips) return {};
  if (outputs->empty()) return {std::make_shared<batch::Recipe>(mergeLayers(layers))};

  batch::Recipes recipes;
  layers.emplace_back();
  for (const BakeConfig::Output& output : *outputs) {
    layers.back() = &output.settings;
    batch::RecipeOptions options = mergeLayers(layers);
    options.suffix = output.suffix;
    recipes.push_back(std::make_shared<batch::Recipe>(std::move(options)));
  }
  return recipes;
}

batch::RecipeOptions RecipeBook::mergeLayers(const std::vector<const Layer*>& layers) const {
  Choices choices = choicesOf(layers);
  while (const std::optional<OptionError> conflict = conflictIn(choices)) {
    resolve(*conflict, layers, choices);
  }
  OptionSet set;
  const RecipeFlags flags(set);
  for (const auto& entry : choices) give(*entry.second.setting, set);
  return flags.resolve(program_);
}

}  // namespace voxpipe::app
