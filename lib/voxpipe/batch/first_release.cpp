#include "voxpipe/batch/first_release.hpp"

#include <nlohmann/json.hpp>

#include "voxpipe/batch/slices.hpp"
#include "voxpipe/batch/state.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

/// Each job's files start with its number.
std::vector<fs::path> listJobFiles(const std::string& stateFolder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(stateFolder, error), end; entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    const std::size_t digits = name.find_first_not_of("0123456789");
    if (digits > 0 && digits != std::string::npos && name[digits] == '.') {
      paths.push_back(entry->path());
    }
  }
  return paths;
}

/// Null if it is missing or damaged.
Json readJson(const fs::path& path) {
  try {
    return Json::parse(ByteSource::openRegularFile(path)->readAll());
  } catch (const std::exception&) {
    return {};
  }
}

/// `list` is the file that the entry is from. An output that is newer is not known to be ours.
void adopt(const Json& entry, const fs::path& list, const std::string& outFolder,
           std::vector<Record>& records) {
  if (!entry.contains("source") || !entry["source"].is_string() || !entry.contains("outputs")) {
    return;
  }
  Record record;
  record.source = entry["source"];
  const std::string folder = folderOf(record.source);
  for (const Json& output : entry["outputs"]) {
    const std::string path = output.is_string() ? output.get<std::string>() : "";
    if (!staysBelow(record.source) || !staysBelow(path) || !path.starts_with(folder)) return;
    const std::string name = path.substr(folder.size());
    if (record.product.empty()) {
      record.product = extensionOf(name) == "png" ? ".atlas" : '.' + extensionOf(name);
    }
    std::vector<std::string> names = listSlices(outFolder + folder, name);
    if (names.empty()) names = {name};
    for (std::string& own : names) {
      const fs::path file = fs::path(outFolder + folder) / own;
      std::optional<FileMark> mark = FileMarks().of(file);
      if (!mark) continue;
      std::error_code error;
      if (fs::last_write_time(file, error) > fs::last_write_time(list, error)) mark->hash = {};
      record.result.files.push_back({std::move(own), *mark});
    }
  }
  records.push_back(std::move(record));
}

}  // namespace

std::vector<Record> adoptOutputs(const std::string& outFolder) {
  std::vector<Record> records;
  for (const fs::path& path : listJobFiles(State::folderIn(outFolder))) {
    if (path.extension() == ".json") adopt(readJson(path), path, outFolder, records);
  }
  if (!records.empty()) return records;
  const fs::path path = outFolder + "manifest.json";
  if (const Json manifest = readJson(path); manifest.contains("assets")) {
    for (const Json& entry : manifest["assets"]) adopt(entry, path, outFolder, records);
  }
  return records;
}

void removeNinjaFiles(const std::string& stateFolder) {
  std::error_code error;
  if (!fs::exists(stateFolder + "build.ninja", error)) return;
  for (const fs::path& path : listJobFiles(stateFolder)) fs::remove_all(path, error);
  for (const char* name : {"numbers", "settings", "found", "outside", "stamps", "find.log",
                           "ninja.log", ".ninja_log", "build.ninja"}) {
    fs::remove(stateFolder + name, error);
  }
}

}  // namespace voxpipe::batch
