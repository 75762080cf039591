voxpipe_add_helper(draco HEADERS draco/compression/decode.h LIBRARIES draco)
