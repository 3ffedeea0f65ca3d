#include "formats/unicode.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>
#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>

bool dcop_is_utf8(const char *text) {
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(NULL, 0, NULL, text, -1, &status);
    return status != U_INVALID_CHAR_FOUND;
}

static void read_stray_bytes(const void *windows, UConverterToUnicodeArgs *arguments,
                             const char *bytes, int32_t count, UConverterCallbackReason reason,
                             UErrorCode *status) {
    if (reason <= UCNV_IRREGULAR) {
        UChar letters[8];
        *status = U_ZERO_ERROR;
        count = ucnv_toUChars((UConverter *)windows, letters, DCOP_COUNT(letters), bytes, count,
                              status);
        ucnv_cbToUWriteUChars(arguments, letters, count, 0, status);
    }
}

/* ICU knows the forms of Unicode by the first bytes, and gives any other bytes 10 points as UTF-16.
 * Its further guesses go by the words of a language, which these files lack. */
static UConverter *open_converter(const dcop_text *text, UErrorCode *status) {
    UCharsetDetector *detector = ucsdet_open(status);
    ucsdet_setText(detector, text->data, (int32_t)DCOP_MIN(text->size & ~(size_t)3, 64), status);
    int32_t ranked = 0;
    const UCharsetMatch **matches =
        text->size >= 4 ? ucsdet_detectAll(detector, &ranked, status) : NULL;
    const char *name = "UTF-8";
    while (ranked-- > 0) {
        const char *offered = ucsdet_getName(matches[ranked], status);
        if (strncmp(offered, "UTF-", 4) == 0 &&
            ucsdet_getConfidence(matches[ranked], status) > 10) {
            name = offered;
        }
    }
    UConverter *converter = ucnv_open(name, status);
    ucsdet_close(detector);
    return converter;
}

static int32_t decode(const dcop_text *text, UChar *letters, UErrorCode *status) {
    UConverter *converter = open_converter(text, status),
               *windows = ucnv_open("windows-1252", status);
    bool is_utf8 = converter && ucnv_getType(converter) == UCNV_UTF8;
    ucnv_setToUCallBack(converter, is_utf8 ? read_stray_bytes : UCNV_TO_U_CALLBACK_STOP, windows,
                        NULL, NULL, status);
    int32_t count = ucnv_toUChars(converter, letters, (int32_t)text->size + 1, text->data,
                                  (int32_t)text->size, status);
    ucnv_close(converter);
    ucnv_close(windows);
    return count;
}

bool dcop_unicode_decode(const char *path, dcop_text *text, dcop_error *error) {
    UChar *letters = malloc((text->size + 1) * sizeof *letters);
    if (!letters) {
        return dcop_fail_memory(error);
    }
    UErrorCode status = U_ZERO_ERROR;
    int32_t count = decode(text, letters, &status), size = 0;
    if (U_FAILURE(status) && status != U_MEMORY_ALLOCATION_ERROR) {
        long line = 1;
        for (int32_t i = 0; i < count; i++) {
            line += letters[i] == '\n';
        }
        free(letters);
        return dcop_fail_at(error, path, line,
                            "this is not text in UTF-16 or UTF-32, or it is cut off");
    }

    /* macOS saves é as e and an accent. Composed text is at most three times as long. */
    const UNormalizer2 *composer = unorm2_getNFCInstance(&status);
    if (U_SUCCESS(status) && !unorm2_isNormalized(composer, letters, count, &status)) {
        int32_t room = (int32_t)DCOP_MIN(3 * (int64_t)count, INT32_MAX);
        UChar *composed = malloc((size_t)room * sizeof *composed);
        count = unorm2_normalize(composer, letters, count, composed, room, &status);
        free(letters);
        letters = composed;
    }

    UErrorCode too_long = status;
    u_strToUTF8(NULL, 0, &size, letters, count, &too_long);
    char *data = U_SUCCESS(status) ? realloc(text->data, (size_t)size + 1) : NULL;
    if (data) {
        u_strToUTF8(data, size + 1, NULL, letters, count, &status);
        *text = (dcop_text){data, (size_t)size};
    }
    free(letters);
    return data || dcop_fail_memory(error);
}
