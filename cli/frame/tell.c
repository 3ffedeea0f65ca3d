#include "frame/tell.h"

#include "sheets/sheet.h"

void tell(const char *kind, const char *text) {
    if (text) {
        fprintf(stderr, "dcopnet: %s: ", kind);
        dcop_write_text(stderr, text, DCOP_AS_TABLE);
        fputc('\n', stderr);
    }
}
