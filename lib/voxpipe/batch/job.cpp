#include "voxpipe/batch/job.hpp"

#include <algorithm>
#include <set>

#include "voxpipe/batch/slices.hpp"
#include "voxpipe/batch/state.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kMostTextureBytes = std::uint64_t{512} << 20;
constexpr int kPictureSide = 160;

bool isOrdinary(const Result& result) {
  return std::ranges::none_of(result.files,
                              [](const OutputFile& file) { return file.mark.hash == Hash{}; });
}

void removeOtherSlices(const Result& result, const std::string& folder) {
  std::set<std::string> own;
  for (const OutputFile& file : result.files) own.insert(file.name);
  for (const std::string& output : result.outputs()) {
    if (own.contains(output)) continue;
    for (const std::string& slice : listSlices(folder, output)) {
      if (!own.contains(slice)) fs::remove(folder + slice);
    }
  }
}

}  // namespace

std::string Reply::encode() const {
  std::string bytes;
  appendBinary(bytes, kind, message.size());
  return bytes + message + (kind == Kind::kFailed ? "" : batch::encode(record));
}

Reply Reply::decode(std::string_view bytes) {
  BinaryReader reader(bytes, "a worker's reply");
  Reply reply{reader.read<Kind>(), std::string(reader.take(reader.read<std::size_t>()))};
  if (reply.kind != Kind::kFailed) reply.record = decodeRecord(reader.take(reader.remaining()));
  return reply;
}

std::string picturePath(const std::string& outFolder, const std::string& digest) {
  return State::folderIn(outFolder) + "pictures/" + hexOf(hashOf(digest)) + ".png";
}

JobRunner::JobRunner(const Settings& settings)
    : settings_(settings),
      builder_(inputs_,
               std::min(kMostTextureBytes, settings.limits.bytes / 4 / settings.limits.threads)) {
  if (settings.cache) cache_.emplace(*settings.cache);
}

Reply JobRunner::run(const Job& job) {
  const std::string folder = settings_.outFolder + folderOf(job.source);
  Reply reply{Reply::Kind::kKept, {}};
  Record& record = reply.record;
  try {
    std::optional<Tree> tree;
    if (job.current != nullptr) {
      record = *job.current;
    } else {
      record.source = job.source;
      record.product = job.recipe->product();
      record.recipe = job.recipe->identity();
      record.sourceMark =
          inputs_.marks().of(settings_.sourceFolder + job.source).value_or(FileMark{});
      reply.kind = restore(job, reply) ? Reply::Kind::kRestored : Reply::Kind::kBaked;
      if (reply.kind == Reply::Kind::kBaked) bake(job, record, tree);
    }
    const auto attempt = [&](const auto& extra) {
      try {
        extra();
      } catch (const Error& error) {
        reply.message = error.what();
      }
    };
    const bool mayBeShared = cache_ && record.recipe != Hash{} && isOrdinary(record.result);
    if (mayBeShared && (reply.kind == Reply::Kind::kBaked || !cache_->touch(record))) {
      attempt([&] { cache_->store(record, folder); });
    }
    if (job.wantsPicture) attempt([&] { keepPicture(job, record, std::move(tree)); });
    return reply;
  } catch (const std::bad_alloc&) {
    return {Reply::Kind::kFailed, "out of memory"};
  } catch (const std::exception& error) {
    const std::string message =
        replaced(replaced(error.what(), settings_.outFolder, ""), settings_.sourceFolder, "");
    return {Reply::Kind::kFailed, message};
  }
}

bool JobRunner::restore(const Job& job, Reply& reply) {
  if (!cache_) return false;
  const std::string folder = settings_.outFolder + folderOf(job.source);
  const std::string from = settings_.sourceFolder + folderOf(job.source);
  const auto repeat = [&](const Search& search) {
    return inputs_.repeat(search, from, job.recipe->options().source.assetRoot);
  };
  const auto accepts = [&](Result& result) {
    // What is written to a device cannot be taken back if it turns out damaged.
    const auto isFile = [&](const OutputFile& file) {
      return isOrdinaryOutput(folder + file.name);
    };
    if (!inputs_.confirm(result.searches, from, job.recipe->options().source.assetRoot) ||
        !std::ranges::all_of(result.files, isFile) || (job.isStrict && !result.warnings.empty())) {
      return false;
    }
    fs::create_directories(folder);
    return true;
  };
  OutputFiles files;
  try {
    std::optional<Result> result = cache_->restore(reply.record, {repeat, accepts}, folder, files);
    if (!result) return false;
    reply.record.result = std::move(*result);
  } catch (const Error& error) {
    reply.message = error.what();
    return false;
  }
  putInPlace(files, reply.record);
  return true;
}

void JobRunner::bake(const Job& job, Record& record, std::optional<Tree>& tree) {
  const std::string path = settings_.sourceFolder + job.source;
  const std::string folder = settings_.outFolder + folderOf(job.source);
  Result& result = record.result;
  api::Voxels voxels = builder_.open(path, *job.recipe, result);
  if (job.wantsPicture) tree = voxels.copy().collect();
  fs::create_directories(folder);
  OutputFiles files;
  AssetBuilder::write(std::move(voxels), path, *job.recipe, folder, files, result);
  for (std::string& warning : result.warnings) warning = replaced(warning, folder, "");
  if (job.isStrict && !result.warnings.empty()) {
    throw Error(
        replaced(result.warnings[0], kFolderMark, folderOf(job.source)).append(kMadeAnError));
  }
  // A file that changed while it was read may have been read in either state.
  if (!inputs_.marks().confirm(path, record.sourceMark) ||
      !inputs_.confirm(result.searches, folderOf(path), job.recipe->options().source.assetRoot)) {
    record.recipe = {};
  }
  for (const fs::path& output : files.paths()) {
    result.files.push_back({output.native().substr(folder.size()), {}});
  }
  putInPlace(files, record);
}

void JobRunner::putInPlace(OutputFiles& files, Record& record) const {
  const std::string folder = settings_.outFolder + folderOf(record.source);
  files.commit();
  removeOtherSlices(record.result, folder);
  for (OutputFile& file : record.result.files) file.mark = FileMarks::ofOutput(folder + file.name);
}

void JobRunner::keepPicture(const Job& job, const Record& record, std::optional<Tree> tree) {
  const std::string& digest = record.result.digest;
  const std::string path = picturePath(settings_.outFolder, digest);
  std::optional<std::string> png = cache_ ? cache_->loadPicture(digest) : std::nullopt;
  const bool isInCache = png.has_value();
  if (!png && fs::exists(path)) png = ByteSource::openRegularFile(path)->readAll();
  if (!png) {
    Result unused;
    if (!tree) {
      tree = builder_.open(settings_.sourceFolder + job.source, *job.recipe, unused).collect();
    }
    png = encodePng(
        api::makePicture(*tree, {.width = kPictureSide, .height = kPictureSide, .cut = {}}));
  }
  fs::create_directories(folderOf(path));
  OutputFiles files;
  files.add(path, *png);
  files.commit();
  if (cache_ && !isInCache) cache_->storePicture(digest, *png);
}

}  // namespace voxpipe::batch
