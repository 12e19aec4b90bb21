/* Decimal text against the C library's, which is correctly rounded. An argument sets the count of trials. */
#include "check.h"
#include "io/number.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

static bool same(double a, double b)
{
    return a == b && signbit(a) == signbit(b);
}

static void check_parse(const char *text)
{
    double value = NAN;
    const char *end = text + strlen(text);
    bool right = tw_parse_number(text, end, '.', &value) == end && same(value, strtod(text, NULL));
    if (!right)
        fprintf(stderr, "misread %s\n", text);
    CHECK(right);
}

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (text += strcspn(text, "123456789"); *text && *text != 'e'; text++) {
        count += *text != '.';
        zeros = *text == '.' ? zeros : *text == '0' ? zeros + 1 : 0;
    }
    return count - zeros;
}

static void check_format(double value)
{
    char text[TW_NUMBER_SIZE], shorter[64];
    *tw_format_number(value, text) = '\0';
    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", digits > 1 ? digits - 2 : 0, value);
    bool right = same(strtod(text, NULL), value) && (digits < 2 || strtod(shorter, NULL) != value);
    if (!right)
        fprintf(stderr, "%.17g written as %s\n", value, text);
    CHECK(right);
    check_parse(text);
}

/* Exactly between two doubles where long double can say so, and just above. */
static void check_tie(double value)
{
    char text[1300];
    snprintf(text, sizeof text, "%.900Le", ((long double)value + nextafter(value, 0)) / 2);
    check_parse(text);
    strchr(text, 'e')[-1] = '1';
    check_parse(text);
}

static void check_spelling(double value, const char *expected)
{
    char text[TW_NUMBER_SIZE];
    *tw_format_number(value, text) = '\0';
    CHECK(strcmp(text, expected) == 0);
}

static void check_edges(void)
{
    static const char *const texts[] = {"0",
                                        "-0.0",
                                        "+.5",
                                        "5.",
                                        "1e400",
                                        "-1e-400",
                                        "0e999999999999",
                                        "1e23",
                                        "8.5e22",
                                        "9007199254740993",
                                        "9007199254740993.000000000000000000001",
                                        "18446744073709551616",
                                        "2.2250738585072011e-308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "000000000000000000000000.000000000000000000000",
                                        "0.00000000000000000000000000000012345678901234567"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        check_parse(texts[i]);
    for (int exponent = -1074; exponent < 1024; exponent++) {
        check_format(ldexp(1, exponent));
        check_format(nextafter(ldexp(1, exponent), 0));
        check_format(nextafter(ldexp(1, exponent), INFINITY));
    }
    check_format(DBL_MAX);
    check_spelling(0.1, "0.1");
    check_spelling(-1200, "-1200");
    check_spelling(0.00012, "0.00012");
    check_spelling(1.5e-7, "1.5e-07");
    check_spelling(1e23, "1e+23");
    check_spelling(-NAN, "nan");
    check_spelling(-INFINITY, "-inf");
}

int main(int count, char **words)
{
    check_edges();
    uint64_t state = 1;
    for (long trial = count > 1 ? strtol(words[1], NULL, 10) : 20000; trial > 0 && failures < 10; trial--) {
        uint64_t bits = next_random(&state);
        double any, usual = ldexp((double)(next_random(&state) >> 11), (int)(bits % 80) - 70);
        memcpy(&any, &bits, sizeof any);
        any = isfinite(any) ? any : 1;
        char text[64];
        snprintf(text, sizeof text, "%.*e", (int)(bits % 25), any);
        check_parse(text);
        snprintf(text, sizeof text, "%.*f", (int)(bits % 23), usual);
        check_parse(text);
        snprintf(text, sizeof text, "%.*g", (int)(bits % 19) + 1, usual);
        check_parse(text);
        check_format(strtod(text, NULL));
        check_format(any);
        check_format(usual);
        if (trial % 64 == 0)
            check_tie(trial % 128 ? any : usual);
    }
    return failures != 0;
}
