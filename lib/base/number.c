#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/words.h"

static const double POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
enum { EXACT_POWER = 22 };
#define EXACT_WHOLE (UINT64_C(1) << 53)

/* digits * 10^exponent, unless digits were lost. */
typedef struct decimal {
    uint64_t digits;
    long exponent;
    bool lost_digits;
} decimal;

static const char *scan_digits(const char *at, decimal *number, bool fraction)
{
    for (; cf_is_digit(*at); at++) {
        if (number->digits < UINT64_C(100000000000000000)) {
            number->digits = number->digits * 10 + (uint64_t)(*at - '0');
            number->exponent -= fraction;
        } else {
            number->lost_digits |= *at != '0';
            number->exponent += !fraction;
        }
    }
    return at;
}

/* The same for both parts of a number, quickly if its digits are too few to overflow. */
static const char *scan_mantissa(const char *first, decimal *number)
{
    enum { SAFE_LENGTH = 19 };
    uint64_t digits = 0;
    const char *at = first, *point = NULL;
    for (unsigned digit; (digit = (unsigned char)*at - (unsigned)'0') < 10; at++)
        digits = 10 * digits + digit;
    if (*at == '.') {
        point = ++at;
        for (unsigned digit; (digit = (unsigned char)*at - (unsigned)'0') < 10; at++)
            digits = 10 * digits + digit;
    }
    if (at - first <= SAFE_LENGTH) {
        *number = (decimal){digits, point != NULL ? point - at : 0, false};
        return at;
    }
    at = scan_digits(first, number, false);
    return point != NULL ? scan_digits(point, number, true) : at;
}

static const char *scan_exponent(const char *at, decimal *number)
{
    if (cf_lower(*at) != 'e')
        return at;
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!cf_is_digit(*digit))
        return at;
    long exponent = 0;
    for (; cf_is_digit(*digit); digit++)
        if (exponent < 100000000)
            exponent = exponent * 10 + (*digit - '0');
    number->exponent += at[1] == '-' ? -exponent : exponent;
    return digit;
}

/* Programs write 17 digits, which a long double of 64 bits holds exactly. Rounding its quotient
 * once more is right unless that lies half way between two doubles. */
static bool scale_in_long_double(decimal number, double *value)
{
    if (LDBL_MANT_DIG != 64 || number.lost_digits || labs(number.exponent) > EXACT_POWER)
        return false;
    const long double digits = (long double)number.digits,
                      power = POWERS_OF_TEN[labs(number.exponent)],
                      scaled = number.exponent < 0 ? digits / power : digits * power;
    *value = (double)scaled;
    const long double mirrored = scaled + (scaled - *value);
    return scaled == *value || mirrored != (double)mirrored;
}

const char *cf_scan_number(const char *text, double *value)
{
    const double sign = *text == '-' ? -1.0 : 1.0;
    const char *first = text + (*text == '-' || *text == '+');
    if (!cf_is_digit(*first) && !(*first == '.' && cf_is_digit(first[1]))) {
        *value = sign * INFINITY;
        if (cf_starts_with_word(first, "infinity"))
            return first + 8;
        return cf_starts_with_word(first, "inf") ? first + 3 : NULL;
    }
    decimal number = {0};
    const char *end = scan_exponent(scan_mantissa(first, &number), &number);
    while (number.digits > EXACT_WHOLE && number.digits % 10 == 0) {
        number.digits /= 10;
        number.exponent++;
    }
    if (number.digits == 0)
        number.exponent = 0;
    if (!number.lost_digits && number.digits <= EXACT_WHOLE &&
        labs(number.exponent) <= EXACT_POWER) {
        /* Both operands are exact, so the one rounding is the right one. */
        const double digits = sign * (double)(int64_t)number.digits,
                     power = POWERS_OF_TEN[labs(number.exponent)];
        *value = number.exponent < 0 ? digits / power : digits * power;
        return end;
    }
    if (scale_in_long_double(number, value)) {
        *value *= sign;
        return end;
    }
    const cf_locale saved = cf_locale_enter();
    *value = strtod(text, NULL);
    cf_locale_leave(saved);
    return isinf(*value) ? NULL : end;
}

size_t cf_print_whole(char text[CF_NUMBER_SIZE], uint64_t value)
{
    char reversed[CF_NUMBER_SIZE];
    size_t length = 0;
    do {
        reversed[length++] = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    for (size_t i = 0; i < length; i++)
        text[i] = reversed[length - 1 - i];
    text[length] = '\0';
    return length;
}

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

/* The fewest digits strictly inside the interval that rounds to `value`, by exact 128-bit
 * arithmetic. That covers 1e-13 to 1e15. */
static bool shortest_decimal(double value, decimal *number)
{
    if (!(value >= 1e-13 && value < 1e15))
        return false;
    int binary;
    const uint64_t mantissa = (uint64_t)(frexp(value, &binary) * (double)EXACT_WHOLE);
    const int scale = 16 - (int)floor((binary - 1) * 0.30102999566398120);
    wide five = 1;
    for (int i = 0; i < scale; i++)
        five *= 5;
    /* value * 10^scale = centre / 2^shift, which has 17 or 18 digits before its point. */
    const int shift = 55 - binary - scale;
    const wide centre = five * mantissa * 4;
    const wide below = mantissa == EXACT_WHOLE / 2 ? five : 2 * five;
    uint64_t low = (uint64_t)((centre - below) >> shift) + 1;
    uint64_t high = (uint64_t)((centre + 2 * five - 1) >> shift);
    uint64_t twice = (uint64_t)(centre >> (shift - 1));
    number->exponent = -scale;
    for (; (low + 9) / 10 <= high / 10; number->exponent++) {
        low = (low + 9) / 10;
        high /= 10;
        twice /= 10;
    }
    const uint64_t nearest = (twice + 1) / 2;
    number->digits = nearest < low ? low : nearest > high ? high : nearest;
    return low <= high;
}
#else
static bool shortest_decimal(double value, decimal *number)
{
    (void)value;
    (void)number;
    return false;
}
#endif

static size_t print_with_libc(char text[CF_NUMBER_SIZE], double value)
{
    const cf_locale saved = cf_locale_enter();
    int length = snprintf(text, CF_NUMBER_SIZE, "%.15g", value);
    if (strtod(text, NULL) != value)
        length = snprintf(text, CF_NUMBER_SIZE, "%.17g", value);
    cf_locale_leave(saved);
    return (size_t)length;
}

size_t cf_print_number(char text[CF_NUMBER_SIZE], double value)
{
    if (value >= 0 && value < 1e15 && value == (double)(uint64_t)value)
        return cf_print_whole(text, (uint64_t)value);
    decimal number = {0};
    if (!shortest_decimal(fabs(value), &number))
        return print_with_libc(text, value);

    char digits[CF_NUMBER_SIZE];
    const long count = (long)cf_print_whole(digits, number.digits);
    const long before_point = count + number.exponent;
    const bool scientific = before_point < -4;
    const long point = scientific ? 1 : before_point;
    char *at = text;
    if (value < 0)
        *at++ = '-';
    for (long i = point > 0 ? 0 : point - 1; i < count || i < point; i++) {
        if (i == point)
            *at++ = '.';
        *at++ = (char)(i >= 0 && i < count ? digits[i] : '0');
    }
    if (scientific) {
        *at++ = 'e';
        *at++ = '-';
        *at++ = (char)('0' + (1 - before_point) / 10);
        *at++ = (char)('0' + (1 - before_point) % 10);
    }
    *at = '\0';
    return (size_t)(at - text);
}

double cf_number_in(const char *text)
{
    double value;
    const char *end = cf_scan_number(text, &value);
    return end != NULL && *end == '\0' ? value : NAN;
}
