#include "libexec/scenes/preflight.hpp"

#include <algorithm>
#include <cctype>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::scenes {
namespace {

using namespace std::string_view_literals;

/// assimp drops a property whose type is "Visibility", and keeps a "Number". The label after the
/// type takes up the difference, so that the offsets of a binary file stay true.
void retypeVisibility(std::string& fbx) {
  fbx = replaced(std::move(fbx), "S\x0a\0\0\0VisibilityS\x0a\0\0\0VisibilityS\0\0\0\0"sv,
                 "S\x0a\0\0\0VisibilityS\x06\0\0\0NumberS\x04\0\0\0    "sv);
  fbx = replaced(std::move(fbx), R"("Visibility", "Visibility")", R"("Visibility", "Number"    )");
  fbx = replaced(std::move(fbx), R"("Visibility","Visibility")", R"("Visibility","Number"    )");
}

/// assimp knows how a sampler wraps only from Maya's words beside a texture, and not from the
/// standard's. These are added to each texture whose sampler does not just repeat.
void rewordWraps(std::string& dae) {
  const auto between = [](std::string_view text, std::string_view open, std::string_view close) {
    const std::size_t start = text.find(open);
    if (start == std::string_view::npos) return std::string_view();
    text.remove_prefix(start + open.size());
    return text.substr(0, text.find(close));
  };
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = dae.find("<texture ", at)) != std::string::npos;) {
    const std::size_t end = dae.find('>', at);
    if (end == std::string::npos) break;
    const std::string_view tag = std::string_view(dae).substr(at, end - at);
    const std::string_view before = std::string_view(dae).substr(0, at);
    const std::string_view effect = before.substr(std::min(before.rfind("<effect"), at));
    const std::string name = fmt::format("sid=\"{}\"", between(tag, "texture=\"", "\""));
    const std::string_view sampler = between(effect, name, "</newparam>");
    std::string words;
    for (const auto& [element, axis] : {std::pair{"<wrap_s>", 'U'}, {"<wrap_t>", 'V'}}) {
      const std::string_view wrap = trim(between(sampler, element, "<"));
      if (wrap == "MIRROR") words += fmt::format("<mirror{0}>1</mirror{0}>", axis);
      if (wrap == "CLAMP" || wrap == "BORDER") words += fmt::format("<wrap{0}>0</wrap{0}>", axis);
    }
    at = end + 1;
    if (words.empty() || !tag.ends_with('/')) continue;
    result.append(dae, copied, end - 1 - copied);
    result +=
        fmt::format(R"(><extra><technique profile="MAYA">{}</technique></extra></texture>)", words);
    copied = at;
  }
  if (copied > 0) dae = result.append(dae, copied);
}

/// assimp misreads a list that starts with a blank, so such blanks go inside the tag before it.
void moveBlanksOut(std::string& dae) {
  for (std::size_t at = 0; (at = dae.find('<', at)) != std::string::npos;) {
    const std::size_t end = dae.find('>', at);
    if (end == std::string::npos) return;
    const bool opens = std::isalpha(static_cast<unsigned char>(dae[at + 1])) != 0 &&
                       dae[end - 1] != '/' && std::count(&dae[at], &dae[end], '"') % 2 == 0;
    at = dae.find_first_not_of(" \t\r\n", end + 1);
    if (opens && at != std::string::npos && dae[at] != '<') std::swap(dae[end], dae[at - 1]);
  }
}

void blankSpans(std::string& dae, std::string_view open, std::string_view close) {
  for (std::size_t at = 0; (at = dae.find(open, at)) != std::string::npos;) {
    const std::size_t end = dae.find(close, at);
    if (end == std::string::npos) return;
    std::fill_n(&dae[at], end + close.size() - at, ' ');
  }
}

/// assimp refuses a file in which an image has no name, or aborts. With one, it is only missing.
void nameEmptyImages(std::string& dae) {
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = dae.find("<image ", at)) != std::string::npos;) {
    const std::size_t open = dae.find('>', at);
    if (open == std::string::npos) break;
    const bool isBare = dae[open - 1] == '/';
    at = isBare ? open + 1 : dae.find("</image>", open);
    if (at == std::string::npos) break;
    bool hasText = false;
    for (std::size_t end = open; end < at; end = dae.find('>', end + 1)) {
      const std::size_t next = dae.find_first_not_of(" \t\r\n", end + 1);
      hasText |= next < at && dae[next] != '<';
    }
    if (hasText || dae.substr(open, at - open).find("CDATA") != std::string::npos) continue;
    result.append(dae, copied, open - (isBare ? 1 : 0) - copied);
    result +=
        isBare ? "><init_from>unnamed</init_from></image>" : "><init_from>unnamed</init_from>";
    copied = at;
  }
  if (copied > 0) dae = result.append(dae, copied);
}

}  // namespace

std::string preflight(Format format, std::string_view file) {
  std::string bytes(file);
  if (format == Format::kFbx) retypeVisibility(bytes);
  if (format == Format::kDae) {
    if (file.rfind("</COLLADA") == std::string_view::npos) {
      throw Error("truncated: the file ends before </COLLADA>");
    }
    blankSpans(bytes, "<!--", "-->");
    // assimp would sample every animation, which can take gigabytes.
    blankSpans(bytes, "<library_animation_clips>", "</library_animation_clips>");
    blankSpans(bytes, "<library_animations>", "</library_animations>");
    nameEmptyImages(bytes);
    rewordWraps(bytes);
    moveBlanksOut(bytes);
  }
  if (format == Format::k3ds && file.size() >= 6) {
    // Some writers leave the chunk's own head out of its length, or count it twice.
    const std::uint64_t declared = fromBytes<std::uint32_t>(file.substr(2));
    if (declared > file.size() + 6) {
      throw Error(
          fmt::format("truncated: it declares {} bytes and holds {}", declared, file.size()));
    }
  }
  return bytes;
}

}  // namespace voxpipe::scenes
