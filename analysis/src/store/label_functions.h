/* What SQL needs for labels such as "delay delay-mean=20 loss=0.1". */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

/* Adds these. A label's pieces are its name and each of its settings, and a list has one to a line.
 * - The collation `by_number` sorts the numbers in a text by their values.
 * - `without_pieces(label, list)`, in which "KEY=" stands for that setting with any value.
 * - The aggregate `shared_pieces(label)` lists the pieces that every label has. */
bool dcop_add_label_functions(sqlite3 *database);
