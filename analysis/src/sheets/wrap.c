#include "sheets/wrap.h"

#include "base/vector.h"
#include "formats/text.h"

#include <string.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

/* wcwidth would depend on the locale, which the program leaves at "C". */
int dcop_terminal_font(int32_t character) {
    if (character < 0x300) {
        return 1;
    }
    int syllable = u_getIntPropertyValue(character, UCHAR_HANGUL_SYLLABLE_TYPE);
    if (U_GET_GC_MASK(character) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK) ||
        syllable == U_HST_VOWEL_JAMO || syllable == U_HST_TRAILING_JAMO) {
        return 0;
    }
    int breadth = u_getIntPropertyValue(character, UCHAR_EAST_ASIAN_WIDTH);
    return breadth == U_EA_WIDE || breadth == U_EA_FULLWIDTH ? 2 : 1;
}

/* Gives the width of the character at *at, and moves *at past it. */
static int step(dcop_font *font, const char **at) {
    const uint8_t *bytes = (const uint8_t *)*at;
    int length = 0;
    UChar32 character;
    U8_NEXT_OR_FFFD(bytes, length, -1, character);
    *at += length;
    return font(character);
}

int dcop_text_width(dcop_font *font, const char *text, size_t length) {
    int width = 0;
    for (const char *at = text; at < text + length;) {
        width += step(font, &at);
    }
    return width;
}

int dcop_word_width(dcop_font *font, const char *text, const char *joints) {
    int widest = 0, width = 0;
    while (*text) {
        char c = *text;
        width += step(font, &text);
        widest = c == ' ' ? widest : DCOP_MAX(widest, width);
        width = c == ' ' || strchr(joints, c) ? 0 : width;
    }
    return widest;
}

size_t dcop_take_line(dcop_font *font, const char **text, int width) {
    const char *start = *text, *end = start, *space = NULL, *joint = NULL;
    while (*end) {
        const char *next = end;
        int own = step(font, &next);
        space = *end == ' ' && end > start ? end : space;
        if (own > 0 && own > width && end > start) {
            end = space ? space : joint ? joint : end;
            break;
        }
        width -= own;
        /* A minus sign stays with its number. */
        joint = strchr("_/=|,", *end) || (*end == '-' && !dcop_is_digit(*next)) ? next : joint;
        end = next;
    }
    *text = end + strspn(end, " ");
    return (size_t)(end - start);
}
