/* From a question about the runs to the points of a plot, for `dcopnet plot` and for the report. */
#pragma once

#include "pictures/plot.h"
#include "store/query.h"

/* Where the differences go that neither axis shows, other than the algorithm and the tree. */
typedef enum {
    DCOP_INTO_SERIES, /* for anytime curves without `by`, into panels */
    DCOP_INTO_PANELS, /* leaving out those with nothing to compare, as the next does */
    DCOP_INTO_FIGURES /* as panels that are named in full, to be drawn one by one */
} dcop_figure_layout;

typedef struct {
    const char *x, *y, *by; /* names; `by` may be NULL */
    const char *curves;     /* NULL for all, or names in their order, one to a line */
    bool relative; /* a value is drawn as its distance from the optimum or the best known */
    dcop_figure_layout layout;
    dcop_plot look; /* what it leaves open is filled in */
} dcop_figure_request;

typedef struct {
    dcop_plot plot; /* of all rows, which may be none. It points into this struct. */
    dcop_sheet rows, series;
    const char *subject; /* what all its runs share, until the store closes */
    dcop_sheet remarks;  /* for the user: "note" or "warning", and a sentence */
} dcop_figure;

/* Call dcop_freeze_selection first. Free the figure even if this fails. */
bool dcop_figure_make(dcop_store *store, const dcop_figure_request *request, dcop_figure *figure,
                      dcop_error *error);
void dcop_figure_free(dcop_figure *figure);

/* A file of analysis/report/, by its name without the extension. */
const char *dcop_report_text(const char *name);
