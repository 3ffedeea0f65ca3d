/* Finds the files that an earlier release read wrongly, so that their stored results can be
 * replaced while those of all other files stand. */
#ifndef DCOP_FORMATS_MISREAD_H
#define DCOP_FORMATS_MISREAD_H

#include <stdbool.h>

/* A file that cannot be read counts as not misread. */
bool dcop_was_misread(const char *path);

#endif
