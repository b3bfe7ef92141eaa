/* Switches the calling thread, and no other, to the C locale for a while. */
#ifndef CF_BASE_C_LOCALE_H
#define CF_BASE_C_LOCALE_H

#include <locale.h>

typedef struct cf_locale {
    locale_t plain, host;
} cf_locale;

static inline cf_locale cf_locale_enter(void)
{
    cf_locale saved = {newlocale(LC_ALL_MASK, "C", (locale_t)0), (locale_t)0};
    if (saved.plain != (locale_t)0)
        saved.host = uselocale(saved.plain);
    return saved;
}

static inline void cf_locale_leave(cf_locale saved)
{
    if (saved.plain == (locale_t)0)
        return;
    uselocale(saved.host);
    freelocale(saved.plain);
}

#endif
