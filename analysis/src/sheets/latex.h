/* Text for LaTeX. It compiles with pdfLaTeX and no package. */
#pragma once

#include <stdio.h>

void dcop_write_latex(FILE *out, const char *text);
/* Breaks a long heading over two lines, to keep a column of numbers narrow. */
void dcop_write_latex_heading(FILE *out, const char *text);
/* For a number as printf writes it, with a true minus sign and powers of ten. */
void dcop_write_latex_number(FILE *out, const char *number);
