/* The flags of the commands that print a database's tables. */
#pragma once

#include "frame/command.h"
#include "sheets/sheet.h"

/* Reads --format, --json, --columns and --width. */
bool choose_look(const invocation *call, dcop_table_look *look, dcop_error *error);
