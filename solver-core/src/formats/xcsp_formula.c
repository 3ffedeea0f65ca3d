#include "formats/xcsp.h"

bool dcop_xcsp_predicate(dcop_xcsp *in, const char *name, const dcop_xcsp_definition *predicate,
                         char *arguments) {
    (void)predicate, (void)arguments;
    return dcop_read_fail(in->reader, "'%s' uses a predicate; those are not read", name);
}

bool dcop_xcsp_global(dcop_xcsp *in, const char *name, const char *global, char *arguments) {
    (void)arguments;
    return dcop_read_fail(in->reader, "'%s' uses global:%s, which is not read", name, global);
}
