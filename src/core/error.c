/* Formats an error's message and its place. */
#include "core/error.h"

#include <string.h>

void gw_error_set(gw_error *err, gw_status code, gw_place place, const char *format, ...)
{
    if (!err)
        return;
    va_list args;
    va_start(args, format);
    gw_vformat(err->message, sizeof err->message, format, args);
    va_end(args);
    gw_make_utf8(err->message);
    gw_format(err->file, sizeof err->file, "%s", place.file ? place.file : "");
    err->line = place.line;
    err->code = code;
}

void gw_error_text(const gw_error *err, char *text, size_t size)
{
    gw_format(text, size, "%s", err->file);
    if (err->line > 0)
        gw_append(text, size, ":%d", err->line);
    gw_append(text, size, "%s%s", err->file[0] ? ": " : "", err->message);
    gw_make_utf8(text);
}

bool gw_is_failed_allocation(const gw_error *err)
{
    return strcmp(err->message, GW_OUT_OF_MEMORY) == 0;
}
