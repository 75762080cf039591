#include <algorithm>
#include <cmath>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/common/dense_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

template <class T>
double numberAt(const char* bytes) {
  return static_cast<double>(fromBytes<T>({bytes, sizeof(T)}));
}

double halfAt(const char* bytes) {
  const auto bits = fromBytes<std::uint16_t>({bytes, 2});
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  if (exponent == 31 && fraction != 0) return std::nan("");
  return std::ldexp(exponent == 0 ? 2 * fraction : 1024 + fraction, exponent - 25) *
         (bits >> 15 != 0 ? -1 : 1);
}

struct Type {
  std::string_view name;
  double (*read)(const char* bytes);

  std::size_t size() const { return name[1] - '0'; }
  bool isFloat() const { return name[0] == 'f'; }
};

constexpr std::array kTypes{
    Type{"b1", numberAt<std::uint8_t>}, Type{"u1", numberAt<std::uint8_t>},
    Type{"i1", numberAt<std::int8_t>},  Type{"u2", numberAt<std::uint16_t>},
    Type{"i2", numberAt<std::int16_t>}, Type{"u4", numberAt<std::uint32_t>},
    Type{"i4", numberAt<std::int32_t>}, Type{"u8", numberAt<std::uint64_t>},
    Type{"i8", numberAt<std::int64_t>}, Type{"f2", halfAt},
    Type{"f4", numberAt<float>},        Type{"f8", numberAt<double>},
};

struct NpyHeader {
  Type type;
  bool isBigEndian = false;
  bool isFortran = false;
  Coord sides{};
  std::size_t parts = 1;  // Of each cell.

  std::uint64_t cellCount() const {
    return static_cast<std::uint64_t>(sides.x) * sides.y * sides.z;
  }

  double numberAt(const char* bytes) const {
    if (!isBigEndian) return type.read(bytes);
    std::array<char, 8> turned{};
    std::reverse_copy(bytes, bytes + type.size(), turned.begin());
    return type.read(turned.data());
  }
};

std::string_view takeExactly(ByteSource& source, std::size_t count) {
  const std::string_view bytes = source.read(count);
  if (bytes.size() == count) return bytes;
  failAtOffset(source.name(), source.offset(), "truncated: the file ends before its array does");
}

/// The header is a Python dictionary. Returns what follows a key.
std::string_view entryOf(std::string_view text, std::string_view key) {
  const std::size_t colon = text.find(':', std::min(text.find(key), text.size()));
  return colon == std::string_view::npos ? "" : trim(text.substr(colon + 1));
}

void setShape(std::string_view tuple, NpyHeader& header, const std::string& name) {
  std::string text(tuple.substr(0, tuple.find(')')));
  std::ranges::replace_if(
      text, [](char c) { return c == '(' || c == ',' || c == 'L'; }, ' ');
  std::vector<std::int64_t> shape;
  for (std::string_view rest = text; !trim(rest).empty();) {
    shape.push_back(parseInteger(takeWord(rest)).value_or(0));
  }
  const auto hasParts = [&] {
    return shape.size() == 4 && (shape[3] == 1 || shape[3] == 3 || shape[3] == 4);
  };
  // A batch of one, or one channel.
  while (shape.size() > 3 && shape[0] == 1 && !hasParts()) shape.erase(shape.begin());
  if ((shape.size() != 3 && !hasParts()) || std::ranges::min(shape) < 1 ||
      std::ranges::max(shape) > DenseBuilder::kMaxSide) {
    throw Error(fmt::format(
        "{}: its shape {} is not (X, Y, Z), with 3 or 4 more for colours, and sides from 1 to {}",
        name, excerpt(tuple.substr(0, text.size() + 1)), DenseBuilder::kMaxSide));
  }
  for (int axis = 0; axis < 3; ++axis) header.sides[axis] = static_cast<std::int32_t>(shape[axis]);
  if (hasParts()) header.parts = shape[3];
}

NpyHeader readNpyHeader(ByteSource& source) {
  constexpr std::uint32_t kLongestHeader = 1 << 16;
  const std::string& name = source.name();
  const std::string start(takeExactly(source, 8));
  if (!start.starts_with("\x93NUMPY")) failAtOffset(name, 0, "not a NumPy array");
  if (start[6] < 1 || start[6] > 3) {
    failAtOffset(name, 6, "only versions 1 to 3 of npy are read", ErrorKind::kUnsupported);
  }
  const std::uint32_t length = start[6] == 1 ? fromBytes<std::uint16_t>(takeExactly(source, 2))
                                             : fromBytes<std::uint32_t>(takeExactly(source, 4));
  if (length > kLongestHeader) {
    failAtOffset(name, 8, "its header is over the limit of 64 KiB", ErrorKind::kLimit);
  }
  const std::string_view text = takeExactly(source, length);

  const std::string_view type = entryOf(text, "descr").substr(0, 5);
  const auto* found = std::ranges::find_if(kTypes, [&](const Type& known) {
    return type.size() == 5 && type[0] == type[4] && type.substr(2, 2) == known.name;
  });
  if (found == kTypes.end()) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("{}: its type {} is not read; save booleans, integers or floats", name,
                            excerpt(type)));
  }
  NpyHeader header{*found, type[1] == '>', entryOf(text, "fortran_order").starts_with("True")};
  setShape(entryOf(text, "shape"), header, name);
  return header;
}

/// The numbers of the array, cell by cell. Only what one pass cannot judge is held in memory.
class Cells {
 public:
  Cells(ByteSource& source, const NpyHeader& header) : source_(source), header_(header) {
    if (!header.type.isFloat() &&
        !(header.parts > 1 && (header.isFortran || header.type.size() > 1))) {
      return;
    }
    const std::uint64_t count = header.cellCount() * header.parts;
    whole_ = source.readAll();
    if (whole_.size() / header.type.size() < count) takeExactly(source, 1);
    for (std::uint64_t i = 0; i < count; ++i) {
      const double number = header.numberAt(&whole_[i * header.type.size()]);
      lowest_ = std::min(lowest_, number);
      highest_ = std::max(highest_, number);
    }
  }

  void addTo(DenseBuilder& builder) {
    constexpr std::uint64_t kBatch = 1 << 16;
    const std::size_t size = header_.type.size();
    const std::uint64_t total = header_.cellCount();
    const std::size_t cellStep = size * (header_.isFortran ? 1 : header_.parts);
    const std::size_t partStep = size * (header_.isFortran ? total : 1);
    for (std::uint64_t first = 0; first < total; first += kBatch) {
      const std::uint64_t count = std::min(kBatch, total - first);
      const char* cell = whole_.empty() ? takeExactly(source_, count * cellStep).data()
                                        : &whole_[first * cellStep];
      for (std::uint64_t i = 0; i < count; ++i, cell += cellStep) {
        builder.add(header_.parts == 1 ? flagOf(header_.numberAt(cell)) : colorOf(cell, partStep));
      }
    }
  }

 private:
  /// Floats are distances if any is negative, and otherwise the chance that a cell is set.
  std::uint32_t flagOf(double number) const {
    constexpr double kRounding = 1e-5;
    const bool isSet = !header_.type.isFloat()           ? number != 0
                       : lowest_ < -kRounding * highest_ ? number < 0
                                                         : number >= 0.5;
    return isSet ? std::bit_cast<std::uint32_t>(Color{}) : 0;
  }

  std::uint32_t colorOf(const char* cell, std::size_t partStep) const {
    const bool isFraction =
        header_.type.name == "b1" || (header_.type.isFloat() && highest_ <= 1.5);
    const auto part = [&](std::size_t i) {
      const double number = header_.numberAt(cell + i * partStep);
      return number > 0 ? toByte(number / (isFraction        ? 1
                                           : highest_ >= 256 ? 65535
                                                             : 255))
                        : std::uint8_t{0};
    };
    if (header_.parts == 4 && part(3) == 0) return 0;
    const Color color{part(0), part(1), part(2)};
    return header_.parts == 3 && color == Color{0, 0, 0} ? 0 : std::bit_cast<std::uint32_t>(color);
  }

  ByteSource& source_;
  const NpyHeader& header_;
  std::string whole_;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace

Tree readNpy(ByteSource& source, const TreeReadOptions& /*options*/) {
  const NpyHeader header = readNpyHeader(source);
  Tree tree({{}, header.parts > 1 ? ChannelSet{Channel::kColor} : ChannelSet{}});
  DenseBuilder builder(tree, {{}, header.sides - Coord::all(1)},
                       header.isFortran ? std::array{2, 1, 0} : std::array{0, 1, 2},
                       [](std::uint32_t label) { return Value::of(std::bit_cast<Color>(label)); });
  Cells(source, header).addTo(builder);
  builder.finish();
  return tree;
}

}  // namespace voxpipe
