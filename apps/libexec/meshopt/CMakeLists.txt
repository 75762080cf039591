voxpipe_add_helper(meshopt HEADERS meshoptimizer.h LIBRARIES meshoptimizer)
