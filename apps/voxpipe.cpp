#include "common/process.hpp"
#include "common/program.hpp"
#include "common/programs.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

constexpr const char* kDescription =
    "Without arguments, it lists the programs. With the name of one, it runs that, even where "
    "another package has taken the name. The vox at the start of a name may be left out.";
constexpr std::array kExamples{"voxpipe voxbake models baked --to vox",
                               "voxpipe csg subtract a.stl b.stl -o c.stl",
                               "voxpipe mesh scene.glb --triangles 2000 -o light.glb"};

void printList() {
  constexpr std::size_t kSummaryColumn = 13;
  std::string text =
      "voxpipe turns meshes into voxels and back.\n\nUsage: voxpipe PROGRAM [arguments]\n\n";
  for (const auto& [name, summary] : kPrograms) {
    text.append("  ").append(name).append(kSummaryColumn - name.size(), ' ').append(summary) +=
        '\n';
  }
  text += "\nEach also runs by its own name, and has a --help.\n\nExamples:\n";
  for (const char* example : kExamples) text.append("  ").append(example) += '\n';
  OutputFiles files;
  files.add("-", text);
  files.commit();
}

[[noreturn]] void runProgram(char** arguments) {
  const std::string word = arguments[0];
  for (const ProgramEntry& entry : kPrograms) {
    if (entry.name == word || entry.name == "vox" + word) {
      becomeProgram(std::string(entry.name), arguments);
    }
  }
  throw OptionError("there is no program named '" + word + "'");
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc > 1 && argv[1][0] != '-') runProgram(argv + 1);
    if (argc == 1 || std::string_view(argv[1]) == "-h" || std::string_view(argv[1]) == "--help") {
      printList();
      return 0;
    }
    OptionSet options({"voxpipe", kDescription, {kExamples.begin(), kExamples.end()}});
    std::vector<std::string> names;
    names.reserve(kPrograms.size());
    for (const ProgramEntry& entry : kPrograms) names.emplace_back(entry.name);
    std::string name;
    options.choice("PROGRAM", names, "The program to run; all that follows goes to it.", name);
    if (options.parseArguments(argc, argv)) {
      throw OptionError("the name of a program must come first");
    }
    return 0;
  } catch (const OptionError& error) {
    Console("voxpipe").say(Console::Level::kError,
                           std::string(error.what()) + "; see voxpipe --help");
    return 2;
  } catch (const std::exception& error) {
    Console("voxpipe").say(Console::Level::kError, error.what());
    return 1;
  }
}
