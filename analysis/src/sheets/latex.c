#include "sheets/latex.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>
#include <unicode/utrans.h>

static const char *latex_for(char c) {
    static const char *const names[128] = {['\\'] = "\\textbackslash{}",
                                           ['^'] = "\\textasciicircum{}",
                                           ['~'] = "\\textasciitilde{}",
                                           ['<'] = "\\textless{}",
                                           ['>'] = "\\textgreater{}",
                                           ['|'] = "\\textbar{}",
                                           ['`'] = "\\textasciigrave{}",
                                           ['['] = "{[}",
                                           ['*'] = "{*}",
                                           ['&'] = "\\&",
                                           ['%'] = "\\%",
                                           ['$'] = "\\$",
                                           ['#'] = "\\#",
                                           ['_'] = "\\_",
                                           ['{'] = "\\{",
                                           ['"'] = "\\texttt{\\char34}",
                                           ['}'] = "\\}"};
    return (unsigned char)c < 128 ? names[(unsigned char)c] : NULL;
}

/* Signs of mathematics stand in for Greek, whose text fonts need a package. */
static const struct {
    UChar32 letter;
    const char *sign;
} symbols[] = {
    {U'α', "\\alpha"},      {U'β', "\\beta"},      {U'γ', "\\gamma"},     {U'δ', "\\delta"},
    {U'ε', "\\varepsilon"}, {U'ζ', "\\zeta"},      {U'η', "\\eta"},       {U'θ', "\\theta"},
    {U'ι', "\\iota"},       {U'κ', "\\kappa"},     {U'λ', "\\lambda"},    {U'μ', "\\mu"},
    {U'ν', "\\nu"},         {U'ξ', "\\xi"},        {U'ο', "o"},           {U'π', "\\pi"},
    {U'ρ', "\\rho"},        {U'σ', "\\sigma"},     {U'ς', "\\varsigma"},  {U'τ', "\\tau"},
    {U'υ', "\\upsilon"},    {U'φ', "\\varphi"},    {U'χ', "\\chi"},       {U'ψ', "\\psi"},
    {U'ω', "\\omega"},      {U'Γ', "\\Gamma"},     {U'Δ', "\\Delta"},     {U'Θ', "\\Theta"},
    {U'Λ', "\\Lambda"},     {U'Ξ', "\\Xi"},        {U'Π', "\\Pi"},        {U'Σ', "\\Sigma"},
    {U'Υ', "\\Upsilon"},    {U'Φ', "\\Phi"},       {U'Ψ', "\\Psi"},       {U'Ω', "\\Omega"},
    {U'Α', "\\mathrm{A}"},  {U'Β', "\\mathrm{B}"}, {U'Ε', "\\mathrm{E}"}, {U'Ζ', "\\mathrm{Z}"},
    {U'Η', "\\mathrm{H}"},  {U'Ι', "\\mathrm{I}"}, {U'Κ', "\\mathrm{K}"}, {U'Μ', "\\mathrm{M}"},
    {U'Ν', "\\mathrm{N}"},  {U'Ο', "\\mathrm{O}"}, {U'Ρ', "\\mathrm{P}"}, {U'Τ', "\\mathrm{T}"},
    {U'Χ', "\\mathrm{X}"},  {U'≤', "\\le"},        {U'≥', "\\ge"},        {U'≠', "\\ne"},
    {U'≈', "\\approx"},     {U'−', "-"},           {U'∞', "\\infty"},     {U'→', "\\rightarrow"},
    {U'∘', "\\circ"},       {U'†', "\\dagger"},    {U'‡', "\\ddagger"},   {U'§', "\\mathsection"}};

/* LaTeX knows the Latin letters up to U+017F. These need another font encoding, or are missing. */
static const UChar needs_t1[] = u"«»ÐðÞþĄąĐđĘęĮįŊŋŲų";
static const UChar missing[] = u"ĦħĸĿŀŉŦŧſ";

static bool is_latin(UChar32 code) {
    return code >= 0xa0 && code <= 0x17f && !u_strchr32(missing, code);
}

/* What ICU suggests in ASCII, as Z for Ẑ, or else the number of the character. */
static void write_stand_in(FILE *out, UChar32 code) {
    UErrorCode status = U_ZERO_ERROR;
    UChar letters[16];
    int32_t count = 0;
    u_strFromUTF32(letters, DCOP_COUNT(letters), &count, &code, 1, &status);
    UTransliterator *to_ascii =
        utrans_openU(u"Latin-ASCII", -1, UTRANS_FORWARD, NULL, 0, NULL, &status);
    utrans_transUChars(to_ascii, letters, &count, DCOP_COUNT(letters), 0, &(int32_t){count},
                       &status);
    utrans_close(to_ascii);
    if (U_FAILURE(status) || count == 0 || letters[0] >= 0x80) {
        fprintf(out, "{[}U+%04X]", (unsigned)code);
        return;
    }
    for (int32_t i = 0; i < count; i++) {
        char c = (char)(letters[i] < 0x80 ? letters[i] : '?');
        fputs(latex_for(c) ? latex_for(c) : (char[]){c, '\0'}, out);
    }
}

static const char *sign_for(UChar32 code) {
    for (size_t i = 0; i < DCOP_COUNT(symbols); i++) {
        if (symbols[i].letter == code) {
            return symbols[i].sign;
        }
    }
    return NULL;
}

/* Writes the character beyond ASCII that the text starts with, and gives its length. */
static int write_wide(FILE *out, const char *text) {
    int length = 0;
    UChar32 code;
    const uint8_t *bytes = (const uint8_t *)text;
    U8_NEXT_OR_FFFD(bytes, length, -1, code);
    UErrorCode status = U_ZERO_ERROR;
    UChar parts[32] = {0}; /* the letter without its accents comes first */
    const UNormalizer2 *splitter = unorm2_getNFKDInstance(&status);
    unorm2_getDecomposition(splitter, code, parts, DCOP_COUNT(parts), &status);

    const char *sign = sign_for(code) ? sign_for(code) : sign_for(parts[0]);
    if (is_latin(code) && !sign) {
        fprintf(out, u_strchr32(needs_t1, code) ? "{\\fontencoding{T1}\\selectfont %.*s}" : "%.*s",
                length, text);
    } else if (sign) {
        fprintf(out, "\\ensuremath{%s}", sign);
    } else {
        write_stand_in(out, code);
    }
    return length;
}

void dcop_write_latex(FILE *out, const char *text) {
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c >= 0x80) {
            c += write_wide(out, c) - 1;
        } else if (*c < ' ' || *c == '\x7f') {
            fputc(' ', out);
        } else if (latex_for(*c)) {
            fputs(latex_for(*c), out);
        } else {
            /* TeX would join a pair into one sign, and print --seed with one long dash. */
            fprintf(out, strchr("-',", *c) && c[1] == *c ? "%c{}" : "%c", *c);
        }
    }
}

int dcop_latex_font(int32_t character) {
    enum { WIDEST_LETTER = 88, CODE_POINT = 500 };
    static const unsigned char from_space[] = {
        29, 24, 43, 71, 43, 71, 67, 24, 34, 34, 43, 67, 24, 29, 24, 43, 43, 43, 43,
        43, 43, 43, 43, 43, 43, 43, 24, 24, 67, 67, 67, 41, 67, 64, 61, 62, 65, 58,
        56, 67, 64, 31, 44, 67, 54, 78, 64, 67, 58, 67, 63, 48, 62, 64, 64, 88, 64,
        64, 52, 24, 43, 24, 52, 67, 43, 43, 49, 38, 48, 38, 27, 43, 48, 24, 26, 45,
        24, 71, 48, 44, 49, 45, 34, 34, 34, 48, 45, 62, 45, 45, 38, 43, 24, 43, 52};
    if (character < 0x7f || character == U'\u00a0') {
        return from_space[character < ' ' || character > '~' ? 0 : character - ' '];
    }
    UErrorCode status = U_ZERO_ERROR;
    UChar parts[32] = {0};
    unorm2_getDecomposition(unorm2_getNFDInstance(&status), character, parts, DCOP_COUNT(parts),
                            &status);
    UChar32 bare = parts[0] ? parts[0] : character; /* without its accents */
    bool is_letter = (bare >= 'A' && bare <= 'z') || is_latin(character) || sign_for(bare);
    return is_letter ? WIDEST_LETTER : CODE_POINT;
}

void dcop_write_latex_number(FILE *out, const char *number) {
    const char *power = strchr(number, 'e');
    if (power) {
        fprintf(out, "$%.*s\\times10^{%ld}$", (int)(power - number), number,
                strtol(power + 1, NULL, 10));
    } else {
        fprintf(out, *number == '-' ? "$%s$" : "%s", number);
    }
}
