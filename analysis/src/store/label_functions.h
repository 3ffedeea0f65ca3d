/* What SQL needs for labels such as "delay delay-mean=20 loss=0.1". */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

/* Adds the collation `by_number`, which sorts the numbers in a text by their values. */
bool dcop_add_label_functions(sqlite3 *database);
