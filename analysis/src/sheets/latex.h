/* Text for LaTeX. It compiles with pdfLaTeX and no package. */
#pragma once

#include <stdint.h>
#include <stdio.h>

void dcop_write_latex(FILE *out, const char *text);
/* No less than the character's width in Computer Modern at 8 pt, in tenths of a point. Times and
 * the other usual fonts of papers are narrower. */
int dcop_latex_font(int32_t character);
/* For a number as printf writes it, with a true minus sign and powers of ten. */
void dcop_write_latex_number(FILE *out, const char *number);
