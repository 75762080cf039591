voxpipe_add_helper(webp HEADERS webp/decode.h LIBRARIES webp)
