#include "voxpipe/batch/plan.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::batch {
namespace {

std::string withoutExtension(const std::string& path) { return path.substr(0, path.rfind('.')); }
std::string modelOf(const std::string& path) {
  return toLower(withoutExtension(path.substr(folderOf(path).size())));
}

std::ptrdiff_t rankIn(const std::vector<std::string>& extensions, const std::string& path) {
  return std::ranges::find(extensions, extensionOf(path)) - extensions.begin();
}

/// Companions of an OBJ are left out: no other format has their names.
std::vector<std::string> namesOf(const Asset& asset) {
  std::vector<std::string> names;
  for (const auto& recipe : asset.recipes) {
    for (int level = 0; level <= recipe->options().lods.levels; ++level) {
      names.push_back(folderOf(asset.source) + recipe->outputName(asset.source, level));
      if (recipe->options().format == "atlas") {
        names.push_back(withoutExtension(names.back()) + ".json");
      }
    }
  }
  return names;
}

void skip(Asset& asset, std::string reason, Plan& plan) {
  plan.skipped.push_back({asset.source, std::move(reason)});
  asset.recipes.clear();
}

void keepPreferred(Plan& plan, const std::vector<std::string>& preferred) {
  std::unordered_map<std::string, const Asset*> bestOf;
  for (const Asset& asset : plan.assets) {
    const Asset*& best = bestOf.try_emplace(withoutExtension(asset.source), &asset).first->second;
    if (rankIn(preferred, asset.source) < rankIn(preferred, best->source)) best = &asset;
  }
  for (Asset& asset : plan.assets) {
    const std::string& best = bestOf[withoutExtension(asset.source)]->source;
    if (rankIn(preferred, best) < rankIn(preferred, asset.source)) {
      skip(asset, best + " is preferred", plan);
    }
  }
}

void claimOutputs(Plan& plan) {
  std::vector<Asset*> order;
  order.reserve(plan.assets.size());
  for (Asset& asset : plan.assets) {
    if (asset.error.empty()) order.push_back(&asset);
  }
  std::ranges::stable_sort(order, {}, [](const Asset* asset) -> std::size_t {
    return generationOf(asset->source) == 0 ? 0 : rankIn(sourceExtensions(), asset->source);
  });

  Asset manifest{"the manifest"};
  std::unordered_map<std::string, Asset*> ownerOf{{"manifest.json", &manifest}};
  for (Asset* asset : order) {
    const std::vector<std::string> names = namesOf(*asset);
    const auto taken = std::ranges::find_if(
        names, [&](const std::string& name) { return ownerOf.contains(name); });
    if (taken != names.end() && generationOf(asset->source) > 0) {
      skip(*asset, fmt::format("{} comes from {}", *taken, ownerOf[*taken]->source), plan);
      continue;
    }
    for (const std::string& name : names) {
      Asset* const other = std::exchange(ownerOf[name], asset);
      if (other == nullptr) continue;
      const bool areTwins =
          other != asset && withoutExtension(other->source) == withoutExtension(asset->source);
      const char* remedy = areTwins ? "; choose one with --prefer" : "";
      other->error = fmt::format("it would share {} with {}{}", name, asset->source, remedy);
      asset->error = fmt::format("it would share {} with {}{}", name,
                                 other == asset ? "another of its outputs" : other->source, remedy);
    }
  }
}

}  // namespace

std::vector<std::string> Asset::warnings() const {
  std::vector<std::string> all;
  for (const Record* record : records) {
    if (record == nullptr) continue;
    for (const std::string& warning : record->result.warnings) {
      std::string text = about(source, replaced(warning, kFolderMark, folderOf(source)));
      if (std::ranges::find(all, text) == all.end()) all.push_back(std::move(text));
    }
  }
  return all;
}

std::vector<std::string> Asset::outputs() const {
  std::vector<std::string> all;
  for (const Record* record : records) {
    for (const std::string& name : record->result.outputs()) all.push_back(folderOf(source) + name);
  }
  return all;
}

std::uint64_t Asset::bytes() const {
  std::uint64_t total = 0;
  for (const Record* record : records) total += record->result.bytes();
  return total;
}

std::string about(const std::string& source, const std::string& message) {
  return message.starts_with(source + ':') ? message : source + ": " + message;
}

std::string withoutSource(const std::string& source, const std::string& message) {
  return message.substr(message.starts_with(source + ": ") ? source.size() + 2 : 0);
}

Plan makePlan(const std::vector<SourceFile>& files,
              const std::function<Recipes(const std::string&)>& recipesFor,
              const std::vector<std::string>& preferred) {
  Plan plan;
  std::vector<std::string> foreign;
  for (const SourceFile& file : files) {
    Asset asset{file.path, file.size, recipesFor(file.path), file.problem};
    if (asset.recipes.empty()) {
      plan.skipped.push_back({file.path, "the configuration skips it"});
    } else if (file.isAmongOutputs && kindOf(file.path) == SourceKind::kVoxels) {
      plan.skipped.push_back({file.path, "it is in another output folder"});
    } else if (kindOf(file.path) == SourceKind::kForeign && file.problem.empty()) {
      foreign.push_back(file.path);
    } else {
      plan.assets.push_back(std::move(asset));
    }
  }
  if (!preferred.empty()) keepPreferred(plan, preferred);
  claimOutputs(plan);
  std::erase_if(plan.assets, [](const Asset& asset) { return asset.recipes.empty(); });

  std::set<std::string> models;
  for (const Asset& asset : plan.assets) {
    if (!foreign.empty()) models.insert(modelOf(asset.source));
  }
  for (const std::string& path : foreign) {
    plan.skipped.push_back(
        {path, fmt::format(".{} is not read; export it as glTF or OBJ", extensionOf(path)),
         !models.contains(modelOf(path))});
  }
  for (Asset& asset : plan.assets) asset.records.resize(asset.recipes.size());
  return plan;
}

}  // namespace voxpipe::batch
