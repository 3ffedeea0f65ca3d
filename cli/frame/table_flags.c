#include "frame/table_flags.h"

#include "sheets/width.h"

bool choose_look(const invocation *call, dcop_table_look *look, dcop_error *error) {
    *look = (dcop_table_look){.columns = flag(call, "columns", NULL)};
    return dcop_sheet_format_find(flag(call, "format", call->json ? "json" : "table"),
                                  &look->format, error) &&
           dcop_parse_width(flag(call, "width", NULL), &look->width_cm, error) &&
           (look->width_cm == 0 || look->format == DCOP_AS_LATEX ||
            dcop_fail(error, DCOP_BAD_USAGE, "--width is for --format latex"));
}
