voxpipe_add_helper(3mf HEADERS expat.h minizip/unzip.h LIBRARIES expat minizip)
