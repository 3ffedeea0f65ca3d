/* Costs as files write them: exact decimals. */
#pragma once

#include "dcop/problem.h"

enum { DCOP_MOST_DECIMALS = 36 };

/* digits / 10^decimals. Digits of DCOP_FORBIDDEN forbid. */
typedef struct {
    int64_t digits;
    int decimals;
} dcop_decimal;

#define DCOP_DECIMAL_FORBIDDEN ((dcop_decimal){DCOP_FORBIDDEN, 0})

/* Reads a number such as -12, 0.25 or 1e-3, rounded to the digits that 63 bits hold. Gives the
 * end of the number, or NULL if there is none or its whole part does not fit. */
const char *dcop_decimal_scan(const char *text, dcop_decimal *number);

/* Keeps whole numbers exact and 15 digits of others, so that 0.1 + 0.2 gives 0.3. False if the
 * number is not finite or does not fit. */
bool dcop_decimal_of_real(double real, dcop_decimal *number);

/* number x 10^decimals, rounded. False if that does not fit. Forbidden stays forbidden. */
bool dcop_decimal_scale(dcop_decimal number, int decimals, int64_t *scaled);

/* Below 0, 0 or above 0, as for qsort. Forbidden is above every number. */
int dcop_decimal_compare(dcop_decimal a, dcop_decimal b);
/* False if the sum does not fit. Forbidden plus anything is forbidden. */
bool dcop_decimal_add(dcop_decimal a, dcop_decimal b, dcop_decimal *sum);

/* With no exponent and no trailing zero. */
void dcop_decimal_text(dcop_decimal number, char text[DCOP_VALUE_TEXT_SIZE]);
