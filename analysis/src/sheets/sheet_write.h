/* Writes all the columns of a sheet, with no title. */
#pragma once

#include "sheets/grid.h"

void dcop_write_cells(dcop_scratch *scratch, FILE *out, const dcop_sheet *sheet,
                      const dcop_table_look *look);
