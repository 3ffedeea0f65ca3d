#ifndef CLI_FRAME_TELL_H
#define CLI_FRAME_TELL_H

/* Writes "dcopnet: KIND: text" to standard error, unless the text is NULL. */
void tell(const char *kind, const char *text);

#endif
