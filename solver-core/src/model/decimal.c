#include "model/decimal.h"

#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static int64_t power_of_ten(int exponent) {
    int64_t power = 1;
    while (exponent-- > 0) {
        power *= 10;
    }
    return power;
}

bool dcop_decimal_scale(dcop_decimal number, int decimals, int64_t *scaled) {
    *scaled = number.digits;
    int shift = decimals - number.decimals;
    if (shift == 0 || number.digits == 0 || number.digits == DCOP_FORBIDDEN) {
        return true;
    }
    if (shift > 0) {
        return shift <= 18 && !__builtin_mul_overflow(number.digits, power_of_ten(shift), scaled);
    }
    int64_t tenths = shift < -19 ? 0 : number.digits / power_of_ten(-shift - 1);
    *scaled = tenths / 10 + tenths % 10 / 5;
    return true;
}

/* Gives the number 0 to DCOP_MOST_DECIMALS decimals, and no trailing zero. */
static bool normalise(dcop_decimal *number) {
    int decimals = DCOP_MAX(0, DCOP_MIN(number->decimals, DCOP_MOST_DECIMALS));
    if (!dcop_decimal_scale(*number, decimals, &number->digits)) {
        return false;
    }
    for (; decimals > 0 && number->digits % 10 == 0; decimals--) {
        number->digits /= 10;
    }
    number->decimals = decimals;
    return true;
}

static const char *scan_exponent(const char *text, int64_t *decimals) {
    if (*text != 'e' && *text != 'E') {
        return text;
    }
    const char *next = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*next)) {
        return text;
    }
    int64_t exponent = 0;
    for (; is_digit(*next); next++) {
        exponent = DCOP_MIN(exponent * 10 + (*next - '0'), INT32_MAX);
    }
    *decimals += text[1] == '-' ? exponent : -exponent;
    return next;
}

const char *dcop_decimal_scan(const char *text, dcop_decimal *number) {
    const char *next = text + (*text == '-' || *text == '+');
    int64_t digits = 0, decimals = 0;
    bool point = false, full = false;
    if (!is_digit(next[*next == '.'])) {
        return NULL;
    }
    for (; is_digit(*next) || (*next == '.' && !point); next++) {
        int digit = *next - '0';
        if (*next == '.') {
            point = true;
        } else if (!full && digits <= (INT64_MAX - 2 - digit) / 10) {
            digits = digits * 10 + digit;
            decimals += point;
        } else {
            digits += !full && digit >= 5;
            full = true;
            decimals -= !point;
        }
    }
    next = scan_exponent(next, &decimals);
    decimals = DCOP_MAX(-1000, DCOP_MIN(decimals, 1000));
    *number = (dcop_decimal){*text == '-' ? -digits : digits, (int)decimals};
    return !(full && decimals < 0) && normalise(number) ? next : NULL;
}

bool dcop_decimal_of_real(double real, dcop_decimal *number) {
    if (!(fabs(real) < 0x1p63)) {
        return false;
    }
    *number = (dcop_decimal){(int64_t)real, 0};
    if ((double)number->digits == real) {
        return true;
    }
    int decimals = 14 - (int)floor(log10(fabs(real)));
    number->decimals = DCOP_MAX(1, DCOP_MIN(decimals, DCOP_MOST_DECIMALS));
    int half = number->decimals / 2;
    number->digits = llroundl((long double)real * (long double)power_of_ten(half) *
                              (long double)power_of_ten(number->decimals - half));
    return normalise(number);
}

int dcop_decimal_compare(dcop_decimal a, dcop_decimal b) {
    if (a.digits == DCOP_FORBIDDEN || b.digits == DCOP_FORBIDDEN) {
        return (a.digits == DCOP_FORBIDDEN) - (b.digits == DCOP_FORBIDDEN);
    }
    /* One that does not fit at the other's scale is the further from zero. */
    int decimals = DCOP_MAX(a.decimals, b.decimals);
    int64_t left, right;
    if (!dcop_decimal_scale(a, decimals, &left)) {
        return a.digits > 0 ? 1 : -1;
    }
    if (!dcop_decimal_scale(b, decimals, &right)) {
        return b.digits > 0 ? -1 : 1;
    }
    return (left > right) - (left < right);
}

bool dcop_decimal_add(dcop_decimal a, dcop_decimal b, dcop_decimal *sum) {
    *sum = DCOP_DECIMAL_FORBIDDEN;
    if (a.digits == DCOP_FORBIDDEN || b.digits == DCOP_FORBIDDEN) {
        return true;
    }
    for (int decimals = DCOP_MAX(a.decimals, b.decimals); decimals >= 0; decimals--) {
        int64_t left, right, digits;
        if (dcop_decimal_scale(a, decimals, &left) && dcop_decimal_scale(b, decimals, &right) &&
            !__builtin_add_overflow(left, right, &digits) && digits != DCOP_FORBIDDEN &&
            digits != INT64_MIN) {
            *sum = (dcop_decimal){digits, decimals};
            return true;
        }
    }
    return false;
}

void dcop_decimal_text(dcop_decimal number, char text[DCOP_VALUE_TEXT_SIZE]) {
    normalise(&number);
    char backwards[DCOP_VALUE_TEXT_SIZE];
    int length = 0;
    int64_t rest = llabs(number.digits);
    for (int place = 0; rest > 0 || place <= number.decimals; place++, rest /= 10) {
        if (place > 0 && place == number.decimals) {
            backwards[length++] = '.';
        }
        backwards[length++] = (char)('0' + rest % 10);
    }
    if (number.digits < 0) {
        *text++ = '-';
    }
    while (length > 0) {
        *text++ = backwards[--length];
    }
    *text = '\0';
}
