#include "voxpipe/batch/settings.hpp"

#include "voxpipe/core/format.hpp"

namespace voxpipe::batch {

void Settings::setFolders(const std::string& source, const std::string& out) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_directory(source, error)) throw Error(ErrorKind::kIo, source + ": not a folder");
  sourceFolder = fs::canonical(source) / "";
  outFolder = fs::weakly_canonical(fs::absolute(out)) / "";
  if (sourceFolder.starts_with(outFolder)) {
    throw OptionError("OUT_DIR must not be SOURCE_DIR or hold it");
  }
  fs::create_directories(outFolder, error);
  if (error) {
    throw Error(ErrorKind::kIo,
                fmt::format("{}: cannot make the folder: {}", out, error.message()));
  }
}

}  // namespace voxpipe::batch
