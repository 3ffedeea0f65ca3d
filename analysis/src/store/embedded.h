/* Text files that the build compiles in (cmake/embed.cmake), in order of name. */
#pragma once

typedef struct {
    const char *name, *text;
} dcop_embedded_text;

/* Each ends with a row that has no name. A query's first line is "-- " and its summary. */
extern const dcop_embedded_text dcop_migrations[], dcop_views[], dcop_selection_views[],
    dcop_queries[], dcop_report_files[];
