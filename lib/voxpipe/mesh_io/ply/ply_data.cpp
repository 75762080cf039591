#include "voxpipe/mesh_io/ply/ply_data.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::ply {
namespace {

struct TypeInfo {
  std::string_view name;
  std::string_view sizedName;
  std::size_t size;
  double (*convert)(std::string_view bytes);
};

template <class T>
constexpr TypeInfo infoFor(std::string_view name, std::string_view sizedName) {
  return {name, sizedName, sizeof(T),
          [](std::string_view bytes) { return static_cast<double>(fromBytes<T>(bytes)); }};
}

/// In the order of Type.
constexpr std::array kTypes{
    infoFor<std::int8_t>("char", "int8"),    infoFor<std::uint8_t>("uchar", "uint8"),
    infoFor<std::int16_t>("short", "int16"), infoFor<std::uint16_t>("ushort", "uint16"),
    infoFor<std::int32_t>("int", "int32"),   infoFor<std::uint32_t>("uint", "uint32"),
    infoFor<float>("float", "float32"),      infoFor<double>("double", "float64"),
};

const TypeInfo& infoOf(Type type) { return kTypes[static_cast<std::size_t>(type)]; }

}  // namespace

Data::Data(std::string_view bytes, std::string_view name)
    : name_(name), size_(bytes.size()), rest_(bytes) {
  // The first byte of binary data may be a line feed, so the last line must end as the first does.
  const std::size_t firstEnd = std::min(bytes.find_first_of("\r\n"), bytes.size());
  const bool endsInCarriageReturn =
      bytes.substr(firstEnd).starts_with('\r') && !bytes.substr(firstEnd).starts_with("\r\n");
  for (;;) {
    if (rest_.empty()) fail("truncated: the header has no end_header");
    ++line_;
    const std::string_view words = takeLine(rest_);
    if (toLower(trim(words)) == "end_header") {
      if (endsInCarriageReturn) {
        rest_ = bytes.substr(
            std::min<std::size_t>(words.data() + words.size() + 1 - bytes.data(), size_));
      }
      break;
    }
    readHeaderLine(words);
  }
  if (!encoding_) fail("the header has no format line");
  isInBinary_ = encoding_ != Encoding::kText;
  checkCounts();
}

void Data::readHeaderLine(std::string_view words) {
  const std::string keyword = toLower(takeWord(words));
  const std::string first = toLower(takeWord(words));
  if (keyword == "format") {
    if (first == "ascii") encoding_ = Encoding::kText;
    if (first == "binary_little_endian") encoding_ = Encoding::kLittleEndian;
    if (first == "binary_big_endian") encoding_ = Encoding::kBigEndian;
    if (!encoding_) fail(fmt::format("unknown format {}", excerpt(first)));
  } else if (keyword == "element") {
    const std::optional<std::int64_t> count = parseInteger(takeWord(words));
    if (!count || *count < 0) fail("an element needs a name and a count");
    elements_.push_back({first, static_cast<std::uint64_t>(*count), {}});
  } else if (keyword == "property") {
    if (elements_.empty()) fail("a property comes before any element");
    const auto countType =
        first == "list" ? std::optional(typeNamed(takeWord(words))) : std::nullopt;
    const Type type = typeNamed(countType ? takeWord(words) : first);
    elements_.back().properties.push_back({toLower(takeWord(words)), type, countType});
  } else if (keyword == "comment" && first == "texturefile") {
    textures_.emplace_back(trim(words));
  } else if (keyword.starts_with("property") || keyword.starts_with("element")) {
    // Exporters leave all kinds of notes in the header, but to skip this would misread the data.
    fail(fmt::format("{} is not a keyword; words are parted by plain spaces", excerpt(keyword)));
  }
}

Type Data::typeNamed(std::string_view name) const {
  // Some tools for point clouds write a flag as a bool of one byte.
  const std::string lower = replaced(toLower(name), "bool", "uchar");
  for (std::size_t i = 0; i < kTypes.size(); ++i) {
    if (lower == kTypes[i].name || lower == kTypes[i].sizedName) return static_cast<Type>(i);
  }
  fail(fmt::format("unknown type {}", excerpt(name)));
}

void Data::checkCounts() const {
  std::uint64_t room = rest_.size() + 1;
  for (const Element& element : elements_) {
    std::uint64_t least = 0;
    for (const Property& property : element.properties) {
      least += isInBinary_ ? infoOf(property.countType.value_or(property.type)).size : 2;
    }
    if (least > 0 && element.count > room / least) {
      fail(fmt::format("truncated: the header declares {} of {}, more than the file has room for",
                       element.count, excerpt(element.name)));
    }
    room -= element.count * least;
  }
}

double Data::read(Type type) {
  if (isInBinary_) {
    const TypeInfo& info = infoOf(type);
    if (rest_.size() < info.size) fail("truncated: the data ends early");
    const std::string_view bytes = rest_.substr(0, info.size);
    rest_.remove_prefix(info.size);
    if (encoding_ == Encoding::kLittleEndian) return info.convert(bytes);
    return info.convert(std::string(bytes.rbegin(), bytes.rend()));
  }
  std::string_view word;
  while ((word = takeWord(words_)).empty()) {
    if (rest_.empty()) fail("truncated: the data ends early");
    ++line_;
    words_ = takeLine(rest_);
  }
  if (const std::optional<double> number = parseLocalNumber(word)) return *number;
  const std::string lower = toLower(word);
  if (lower.find("nan") == std::string::npos && lower.find("in") == std::string::npos) {
    fail(fmt::format("{} is not a number", excerpt(word)));
  }
  return std::nan("");
}

std::size_t Data::readCount(Type type) {
  const double count = read(type);
  if (!(count >= 0) || count != std::floor(count)) fail("the length of a list is not a count");
  if (count > static_cast<double>(rest_.size() + words_.size())) {
    fail("truncated: a list is longer than the rest of the file");
  }
  return static_cast<std::size_t>(count);
}

void Data::endItem() {
  if (!trim(words_).empty()) fail("the line has more numbers than the header declares");
}

bool Data::hasMore() const { return !trim(rest_).empty(); }

void Data::fail(std::string_view cause) const {
  if (isInBinary_) failAtOffset(name_, size_ - rest_.size(), cause);
  failAtLine(name_, line_, cause);
}

}  // namespace voxpipe::ply
