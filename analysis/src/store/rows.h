/* Rows on their way from a job's process into the store, as a stream of bytes.
 *
 *     dcop_row_insert(out, "phases");
 *     dcop_row_text(out, "phase", "util");
 *     dcop_rows_checkpoint(out);
 */
#pragma once

#include "store/store.h"

/* An insert leaves a row that is already there as it is. An update names its row by id. */
void dcop_row_insert(FILE *out, const char *table);
void dcop_row_update(FILE *out, const char *table, const char *id);
void dcop_row_text(FILE *out, const char *column, const char *text); /* may be NULL */
void dcop_row_integer(FILE *out, const char *column, int64_t integer);
void dcop_row_real(FILE *out, const char *column, double real); /* NaN gives NULL */
void dcop_row_blob(FILE *out, const char *column, const void *bytes, size_t size);

/* Flushes. The rows before a checkpoint are a whole; those after the last are never stored. */
void dcop_rows_checkpoint(FILE *out);

/* Stores the rows of a stream that may be cut off anywhere. The caller holds the transaction. */
bool dcop_store_rows(dcop_store *store, const char *stream, size_t size, dcop_error *error);
