/* The statistics as SQL aggregates. docs/results.md describes them. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

bool dcop_add_sql_functions(sqlite3 *database);
