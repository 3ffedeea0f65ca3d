/* Measures UTF-8 text and breaks it into lines, for a terminal or for LaTeX. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Gives a character's width, in a unit of its own. */
typedef int dcop_font(int32_t character);

int dcop_terminal_font(int32_t character);

int dcop_text_width(dcop_font *font, const char *text, size_t length);
/* The width of the widest word. A word ends at a space, or after one of the `joints`. */
int dcop_word_width(dcop_font *font, const char *text, const char *joints);
/* Gives the bytes of the first line of *text, and moves *text to the next. A line ends at a space
 * if it can, or else at a joint such as a hyphen. It has at least one character. */
size_t dcop_take_line(dcop_font *font, const char **text, int width);
