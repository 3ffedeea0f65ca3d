/* A result as the JSON that `solve` and `replay` print. Each function gives a new reference, or
 * NULL when memory runs out. */
#pragma once

#include "experiment/figures.h"

#include <jansson.h>

/* `with_nodes` adds the lists that have a row for each node. */
json_t *dcop_experiment_json(const dcop_experiment *experiment, bool with_nodes);
/* Each variable's name and value, as the file has them, or null. */
json_t *dcop_assignment_json(const dcop_experiment *experiment);
json_t *dcop_notes_json(const dcop_problem *problem);
/* A text that is not UTF-8, as a file's name may be, says so. */
json_t *dcop_reading_json(dcop_reading reading);
json_t *dcop_text_json(const char *text); /* null for NULL */
