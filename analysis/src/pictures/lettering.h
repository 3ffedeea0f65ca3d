/* Text in a gnuplot script. */
#pragma once

#include "pictures/plot.h"

/* The room of a letter and of a line. */
#define DCOP_LETTER_CM 0.155
#define DCOP_LINE_CM 0.34

/* gnuplot lets "&#" and "]]>" into an SVG as they are. So the script has these two noncharacters in
 * place of & and >, and they become entities afterwards. */
#define DCOP_AMPERSAND_STAND_IN "\xef\xb7\x90"
#define DCOP_GREATER_STAND_IN "\xef\xb7\x91"

typedef struct {
    FILE *out; /* NULL only measures */
    bool pdf;
    double width, height; /* of the figure, in cm */
} dcop_script;

/* A place in cm, from the figure's upper left corner. */
typedef struct {
    double x, y;
} dcop_spot;

double dcop_text_cm(const char *text);
/* As a quoted string. A tic's label is a format, so % is doubled there. */
void dcop_write_string(const dcop_script *script, const char *text, size_t length, bool is_tic);
/* Labels the next plot with the text, in lines of at most `room` cm that go down from the spot, and
 * gives their height. `manner` is gnuplot's, such as "center". */
double dcop_write_lines(const dcop_script *script, const char *text, dcop_spot top, double room,
                        const char *manner);
/* Draws the labels so far with an empty plot, so that no later one repeats them. */
void dcop_flush_labels(const dcop_script *script);
