/* Edge lists whose vertices have names. Only a header can show that such a file is one. */
#pragma once

#include "formats/graphs/header.h"
#include "formats/reader.h"

/* `titles` describes the line at `header`, in the reader's text. If `labelled`, a cell for a row's
 * label comes before them. The variables are the vertices, in the order in which they first occur.
 */
bool dcop_read_named_edges(dcop_reader *reader, const char *header, dcop_graph_header titles,
                           bool labelled);
