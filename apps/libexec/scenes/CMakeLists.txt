voxpipe_add_helper(scenes HEADERS assimp/Importer.hpp LIBRARIES assimp)
