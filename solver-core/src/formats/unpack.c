/* Reads a whole file, which may be packed with gzip, xz or lzma. */
#include "formats/text.h"

#include "base/vector.h"

#include <errno.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK = 1 << 18, MOST_BYTES = 1 << 30 };

typedef DCOP_VECTOR(char) bytes;

/* Makes room for one more chunk, and for the NUL that ends the bytes. */
static bool make_room(const char *path, bytes *read, dcop_error *error) {
    if (read->count > MOST_BYTES) {
        return dcop_fail_at(error, path, 0, "the limit for a file is 1 GiB, unpacked");
    }
    return DCOP_RESERVE(read, read->count + CHUNK + 1) || dcop_fail_memory(error);
}

/* zlib passes on unchanged whatever is not gzip. */
static bool read_gzip(const char *path, gzFile file, bytes *read, dcop_error *error) {
    int status = Z_OK, cause = 0;
    for (int got = 1; got > 0 && status == Z_OK; read->count += (size_t)DCOP_MAX(got, 0)) {
        if (!make_room(path, read, error)) {
            return false;
        }
        got = gzread(file, read->items + read->count, CHUNK);
        cause = errno;
        gzerror(file, &status); /* from zlib 1.3.2 on, the next read forgets a cut */
    }
    return status == Z_OK || dcop_fail_at(error, path, 0, "%s",
                                          status == Z_ERRNO       ? strerror(cause)
                                          : status == Z_BUF_ERROR ? "the gzip data is cut off"
                                                                  : "the gzip data is damaged");
}

/* The older lzma container has no signature, but its usual options start it with these bytes. */
static const char *lzma_container(const bytes *read) {
    if (read->count >= 5 && memcmp(read->items, "\xfd\x37zXZ", 5) == 0) {
        return "xz";
    }
    return read->count >= 2 && memcmp(read->items, "\x5d\0", 2) == 0 ? "lzma" : NULL;
}

static bool unpack_lzma(const char *path, const bytes *packed, bytes *read, dcop_error *error) {
    lzma_stream stream = LZMA_STREAM_INIT;
    lzma_ret status = lzma_auto_decoder(&stream, 2 * (uint64_t)MOST_BYTES, LZMA_CONCATENATED);
    stream.next_in = (const uint8_t *)packed->items;
    stream.avail_in = packed->count;
    bool ok;
    while ((ok = make_room(path, read, error)) && status == LZMA_OK) {
        stream.next_out = (uint8_t *)read->items + read->count;
        stream.avail_out = CHUNK;
        status = lzma_code(&stream, LZMA_FINISH);
        read->count += CHUNK - stream.avail_out;
    }
    lzma_end(&stream);
    if (!ok || status == LZMA_STREAM_END) {
        return ok;
    }
    return status == LZMA_MEM_ERROR
               ? dcop_fail_memory(error)
               : dcop_fail_at(error, path, 0, "the %s data is %s", lzma_container(packed),
                              status == LZMA_BUF_ERROR ? "cut off" : "damaged");
}

bool dcop_text_read(const char *path, dcop_text *text, dcop_error *error) {
    *text = (dcop_text){0};
    gzFile file = gzopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "rbe");
    if (!file) {
        return dcop_fail_at(error, path, 0, "%s", strerror(errno));
    }
    bytes read = {0};
    bool ok = read_gzip(path, file, &read, error);
    gzclose(file);

    if (ok && lzma_container(&read)) {
        bytes packed = read;
        read = (bytes){0};
        ok = unpack_lzma(path, &packed, &read, error);
        free(packed.items);
    }
    if (!ok) {
        free(read.items);
        return false;
    }
    read.items[read.count] = '\0';
    *text = (dcop_text){read.items, read.count};
    return dcop_text_decode(path, text, error);
}
