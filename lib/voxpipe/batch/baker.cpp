#include "voxpipe/batch/baker.hpp"

#include <algorithm>
#include <set>

#include "voxpipe/batch/prune.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

/// Calls `take(std::size_t index, Reply)` as each job ends.
template <class Take>
void runJobs(const Settings& settings, const std::vector<Job>& jobs, Take&& take) {
  JobRunner runner(settings);
  runInWorkers(
      jobs.size(), settings.limits,
      [&](std::size_t index) { return runner.run(jobs[index]).encode(); },
      [&](std::size_t index, const std::optional<std::string>& reply, const std::string& failure) {
        take(index, reply ? Reply::decode(*reply) : Reply{Reply::Kind::kFailed, failure});
      });
}

Change changeFrom(const Record* earlier, const Record& now) {
  if (earlier == nullptr) return Change::kNew;
  const auto areAlike = [](const OutputFile& a, const OutputFile& b) {
    return a.name == b.name && a.mark.hash == b.mark.hash;
  };
  return std::ranges::equal(earlier->result.files, now.result.files, areAlike) ? Change::kSame
                                                                               : Change::kChanged;
}

void removeUnusedPictures(const Plan& plan, const std::string& outFolder) {
  std::set<fs::path> used;
  for (const Asset& asset : plan.assets) {
    if (asset.records[0] != nullptr) {
      used.insert(picturePath(outFolder, asset.records[0]->result.digest));
    }
  }
  std::error_code error;
  for (fs::directory_iterator entry(folderOf(picturePath(outFolder, "")), error), end; entry != end;
       entry.increment(error)) {
    if (!used.contains(entry->path())) fs::remove(entry->path(), error);
  }
}

}  // namespace

Baker::Baker(const Settings& settings) : settings_(settings), state_(settings.outFolder) {
  Listing listing = listSources(settings.sourceFolder, settings.outFolder, settings.assetRoot);
  outcome_.plan = makePlan(listing.files, settings.recipesFor, settings.preferred);
  for (const std::string& link : listing.deadLinks) {
    outcome_.plan.skipped.push_back({link, "a link that leads nowhere", true});
  }
  outcome_.unlisted = std::move(listing.unlisted);
  for (Asset& asset : outcome_.plan.assets) {
    oldestGeneration_ = std::min(oldestGeneration_, generationOf(asset.source));
    const std::string top = asset.source.substr(0, asset.source.find('/'));
    if (top == "manifest.json" || (settings.reports && top == "index.html")) {
      asset.error = "its folder has the name of voxbake's own " + top;
    }
    for (std::size_t i = 0; i < asset.recipes.size() && asset.error.empty(); ++i) {
      asset.records[i] = currentRecord(asset, *asset.recipes[i]);
      const auto taken = state_.takenIn().find({asset.source, asset.recipes[i]->product()});
      if (asset.records[i] == nullptr || taken == state_.takenIn().end()) continue;
      const std::optional<Record>& earlier = taken->second;
      asset.change =
          std::max(asset.change, changeFrom(earlier ? &*earlier : nullptr, *asset.records[i]));
      asset.wasBaked = true;
    }
  }
}

const Record* Baker::currentRecord(const Asset& asset, const Recipe& recipe) {
  const auto found = state_.records().find({asset.source, recipe.product()});
  if (found == state_.records().end()) return nullptr;
  Record& record = found->second;
  const std::string folder = folderOf(asset.source);
  const auto isInPlace = [&](OutputFile& file) {
    return inputs_.marks().confirm(settings_.outFolder + folder + file.name, file.mark);
  };
  const bool isCurrent =
      record.recipe == recipe.identity() &&
      inputs_.marks().confirm(settings_.sourceFolder + asset.source, record.sourceMark) &&
      inputs_.confirm(record.result.searches, settings_.sourceFolder + folder,
                      recipe.options().source.assetRoot) &&
      std::ranges::all_of(record.result.files, isInPlace);
  return isCurrent ? &record : nullptr;
}

std::vector<std::string> Baker::pending() {
  state_.save(inputs_.marks().hasRestamped());
  std::vector<std::string> sources;
  for (const Asset& asset : outcome_.plan.assets) {
    if (asset.error.empty() && std::ranges::count(asset.records, nullptr) > 0) {
      sources.push_back(asset.source);
    }
  }
  return sources;
}

/// Earlier releases passed over later formats, which so must not fail a job that passed then.
bool Baker::mayFail(const Asset& asset) const {
  // Packs keep each animation in a scene of its own.
  if (asset.error.ends_with(kSceneHasNoFaces)) return false;
  return generationOf(asset.source) == oldestGeneration_ ||
         std::ranges::count(settings_.preferred, extensionOf(asset.source)) > 0;
}

void Baker::settleFailures() {
  Plan& plan = outcome_.plan;
  for (Asset& asset : plan.assets) {
    if (!isStrictFor(asset) || !asset.error.empty()) continue;
    if (const std::vector<std::string> warnings = asset.warnings(); !warnings.empty()) {
      asset.error = warnings[0] + std::string(kMadeAnError);
    }
  }
  const auto isExcused = [&](const Asset& asset) {
    return !asset.error.empty() && !mayFail(asset);
  };
  for (const Asset& asset : plan.assets) {
    if (isExcused(asset)) {
      plan.skipped.push_back({asset.source, withoutSource(asset.source, asset.error), true});
    }
  }
  std::erase_if(plan.assets, isExcused);
  std::ranges::sort(plan.skipped, {}, &Skipped::source);
}

void Baker::take(const Task& task, Reply reply) {
  Asset& asset = *task.asset;
  if (reply.kind == Reply::Kind::kFailed) {
    if (asset.records[task.recipe] != nullptr) {
      outcome_.troubles.push_back(
          about(asset.source, "no picture or cache entry: " + reply.message));
    } else if (asset.error.empty()) {
      asset.error = std::move(reply.message);
    }
    return;
  }
  if (!reply.message.empty()) outcome_.troubles.push_back(about(asset.source, reply.message));
  if (reply.kind == Reply::Kind::kKept) return;
  const auto earlier = state_.records().find({asset.source, reply.record.product});
  asset.change = std::max(
      asset.change,
      changeFrom(earlier != state_.records().end() ? &earlier->second : nullptr, reply.record));
  asset.records[task.recipe] = &state_.put(std::move(reply.record));
  (reply.kind == Reply::Kind::kBaked ? asset.wasBaked : asset.wasRestored) = true;
  if (std::ranges::count(asset.records, nullptr) == 0) {
    settings_.tell((asset.wasBaked ? "baked " : "restored ") + asset.source);
  }
}

const Outcome& Baker::run() {
  std::vector<Task> tasks;
  for (Asset& asset : outcome_.plan.assets) {
    for (std::size_t i = 0; i < asset.records.size() && asset.error.empty(); ++i) {
      const Record* current = asset.records[i];
      const bool lacksEntry =
          current != nullptr && settings_.cache && !Cache(*settings_.cache).touch(*current);
      const bool lacksPicture =
          current != nullptr && settings_.reports && i == 0 &&
          !fs::exists(picturePath(settings_.outFolder, current->result.digest));
      if (current == nullptr || lacksEntry || lacksPicture) tasks.push_back({&asset, i});
    }
  }
  // The largest come first, so that none is left to run alone at the end.
  std::ranges::stable_sort(tasks, std::greater(),
                           [](const Task& task) { return task.asset->size; });
  std::vector<Job> jobs;
  jobs.reserve(tasks.size());
  for (const auto& [asset, i] : tasks) {
    jobs.push_back({asset->source, asset->recipes[i].get(), asset->records[i],
                    settings_.reports && i == 0, isStrictFor(*asset)});
  }
  double done = 0;
  runJobs(settings_, jobs, [&](std::size_t index, Reply reply) {
    take(tasks[index], std::move(reply));
    settings_.progress(++done / static_cast<double>(jobs.size()));
  });

  settleFailures();
  std::ranges::sort(outcome_.troubles);
  if (settings_.prunes && outcome_.plan.assets.empty() && outcome_.plan.skipped.empty()) {
    // A volume that is not mounted looks the same.
    outcome_.troubles.emplace_back("nothing is pruned, since there is no model file at all");
  } else if (settings_.prunes) {
    outcome_.pruned = prune(settings_, state_, outcome_.troubles);
  }
  state_.save(inputs_.marks().hasRestamped());
  writeManifestAndReport();
  if (settings_.cache && settings_.cacheBytes) Cache(*settings_.cache).trim(*settings_.cacheBytes);
  return outcome_;
}

void Baker::writeManifestAndReport() {
  OutputFiles files;
  // Other build tools go by its time, so it is written only when it changes.
  const std::string manifest = manifestOf(outcome_);
  const std::string path = settings_.outFolder + "manifest.json";
  if (FileMarks().of(path).value_or(FileMark{}).hash != hashOf(manifest)) files.add(path, manifest);
  if (settings_.reports) {
    writeReport(outcome_, settings_.outFolder, files.create(settings_.outFolder + "index.html"));
    removeUnusedPictures(outcome_.plan, settings_.outFolder);
  }
  files.commit();
}

std::string Baker::bakeAlone(const Settings& settings, const std::string& source) {
  const Recipes recipes = settings.recipesFor(source);
  std::vector<Job> jobs;
  jobs.reserve(recipes.size());
  for (const auto& recipe : recipes) {
    jobs.push_back({source, recipe.get(), nullptr, settings.reports && jobs.empty(),
                    settings.isStrict && generationOf(source) == 0});
  }
  std::string error;
  runJobs(settings, jobs, [&](std::size_t /*index*/, const Reply& reply) {
    if (reply.kind == Reply::Kind::kFailed) {
      error = reply.message;
    } else {
      State::leave(settings.outFolder, reply.record);
    }
  });
  return error;
}

}  // namespace voxpipe::batch
