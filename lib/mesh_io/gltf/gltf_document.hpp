#pragma once

#include <map>

#include "voxpipe/mesh_io/gltf/gltf_container.hpp"
#include "voxpipe/mesh_io/gltf/tinygltf.hpp"

namespace voxpipe::gltf {

/// The numbers of an accessor, element by element.
struct Numbers {
  std::size_t count = 0;
  std::size_t width = 0;
  std::vector<double> values;

  const double* operator[](std::size_t element) const { return &values[element * width]; }
};

/// A glTF file as tinygltf parses it, with checked access to what its indices refer to.
class Document {
 public:
  Document(ByteSource& source, Assets& assets);

  const std::string& name() const { return name_; }
  const tinygltf::Model& model() const { return model_; }
  const std::vector<Resource>& images() const { return container_.images; }

  template <class T>
  const T& at(const std::vector<T>& items, int index, std::string_view what) const {
    if (index < 0 || static_cast<std::size_t>(index) >= items.size()) failMissing(what, index);
    return items[static_cast<std::size_t>(index)];
  }

  /// The path that a URI stands for; as it is written, if its exporter did not escape it.
  std::string fileOf(const std::string& uri);

  std::string_view bufferView(int index);
  /// Undoes strides, normalization and sparseness. Elements must have at least `width` numbers.
  Numbers accessor(int index, std::size_t width);

  /// The accessor of that name, which must have `count` elements; none if there is no such name.
  Numbers attribute(const std::map<std::string, int>& attributes, const std::string& name,
                    std::size_t width, std::size_t count);

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  struct Layout {
    int bufferView;
    std::size_t offset;
    int componentType;
    std::size_t count;
    std::size_t width;
    bool isNormalized;
  };

  [[noreturn]] void failMissing(std::string_view what, int index) const;
  std::string_view buffer(int index);
  std::vector<double> readNumbers(const Layout& layout);

  std::string name_;
  Assets& assets_;
  Container container_;
  tinygltf::Model model_;
  std::map<int, std::shared_ptr<const std::string>> buffers_;
  std::map<std::filesystem::path, std::shared_ptr<const std::string>> files_;
};

/// Whether the material `index` asks for all alpha to be ignored, as the default for -1 does.
bool isOpaque(const Document& document, int index);

/// The set of texture coordinates that a material uses.
struct UvSet {
  int number = 0;
  /// Whether a mesh that lacks it gets a warning.
  bool isNeeded = false;
};

/// Adds glTF's material `index`, or its default for -1, to the mesh.
UvSet addMaterial(Document& document, int index, Mesh& mesh, Assets& assets);

}  // namespace voxpipe::gltf
