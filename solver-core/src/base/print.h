/* For a function that takes a format and its arguments, as printf does. */
#pragma once

#include <stdarg.h>
#include <stdio.h>

/* Prints them into an array of characters, as far as that has room. */
#define DCOP_PRINT_ARGUMENTS(array, format)                                                        \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf(array, sizeof(array), format, arguments);                                        \
        va_end(arguments);                                                                         \
    } while (0)
