voxpipe_add_helper(3mf HEADERS expat.h LIBRARIES expat)
