#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace voxpipe::batch {

/// The numbered pictures in the folder `name` of `folder`, as paths from `folder`.
inline std::vector<std::string> listSlices(const std::string& folder, const std::string& name) {
  std::vector<std::string> slices;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder + name, error), end; entry != end;
       entry.increment(error)) {
    const std::string own = entry->path().filename();
    const std::size_t digits = own.find_first_not_of("0123456789");
    if ((digits == 4 || digits == 5) && own.substr(digits) == ".png") {
      slices.push_back(std::filesystem::path(name) / own);
    }
  }
  return slices;
}

}  // namespace voxpipe::batch
