/* The statistics as SQL aggregates. docs/results.md describes them. */
#ifndef DCOP_STORE_SQL_FUNCTIONS_H
#define DCOP_STORE_SQL_FUNCTIONS_H

#include <sqlite3.h>
#include <stdbool.h>

bool dcop_add_sql_functions(sqlite3 *database);

#endif
