/* A sheet's cells as the texts that a terminal or LaTeX shows, which can be rearranged and fitted
 * to a width. */
#pragma once

#include "sheets/sheet.h"

#include <setjmp.h>

/* The memory for printing one table. When it runs out, the functions that draw on it jump back to
 * dcop_with_scratch, so they need no error paths. */
typedef struct {
    dcop_arena arena;
    jmp_buf failure;
} dcop_scratch;

bool dcop_with_scratch(void (*work)(dcop_scratch *scratch, FILE *out, const void *what), FILE *out,
                       const void *what, dcop_error *error);
void *dcop_needed(dcop_scratch *scratch, void *memory);
#define DCOP_SCRATCH_NEW(scratch, type, count)                                                     \
    ((type *)dcop_needed(scratch, DCOP_NEW(&(scratch)->arena, type, count)))
#define DCOP_SCRATCH_FORMAT(scratch, ...)                                                          \
    ((char *)dcop_needed(scratch, dcop_arena_format(&(scratch)->arena, __VA_ARGS__)))
/* Puts the separator between the two texts, unless one is empty. */
const char *dcop_joined(dcop_scratch *scratch, const char *first, const char *separator,
                        const char *second);

typedef enum {
    DCOP_SOME_RUNS,
    DCOP_SMALLER_SAMPLE,
    DCOP_WARNED_RUNS,
    DCOP_NO_TREE_TIME,
    DCOP_DOUBTS
} dcop_doubt;

typedef struct {
    const char *text;   /* NULL for a null */
    const char *margin; /* or NULL */
    unsigned doubts;    /* a bit for each dcop_doubt */
    bool is_number;
    bool is_first;    /* in rank */
    bool is_indented; /* by two spaces, as the rest of a wrapped text */
} dcop_entry;

typedef struct {
    const char *name, *heading;
    dcop_entry *entries;
    bool is_numeric;
    bool is_label;   /* it says what the row is about */
    bool is_setting; /* a label that holds values, which mean nothing without the heading */
} dcop_grid_column;

typedef struct {
    dcop_scratch *scratch;
    dcop_grid_column *columns;
    size_t column_count, rows;
    const char **subheadings; /* NULL, or one for each row. The rows of a group share a pointer */
    const char *spanner;      /* NULL, or a heading over all columns after the labels */
} dcop_grid;

/* The format is DCOP_AS_TABLE or DCOP_AS_LATEX. */
dcop_grid dcop_grid_of(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_sheet_format format);
const char *dcop_label_at(const dcop_grid_column *column, size_t row); /* "" for a null */
/* Turns the leading labels that stand in several rows in turn into subheadings. */
dcop_grid dcop_grouped(dcop_grid grid);
const char *dcop_subheading_above(const dcop_grid *grid, size_t row); /* NULL within a group */
