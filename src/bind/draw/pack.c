/* Arrays as text, for the viewer's page. */
#include "bind/draw/fields.h"

#include <string.h>

enum { MAX_COLUMNS = 8 };

typedef struct encoder {
    char *next;
    uint32_t bits;
    int bit_count;
} encoder;

static void put_bits(encoder *text, uint32_t bits, int count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    text->bits = text->bits << count | bits;
    for (text->bit_count += count; text->bit_count >= 6; text->bit_count -= 6)
        *text->next++ = digits[text->bits >> (text->bit_count - 6) & 63];
}

static void put_number(encoder *text, double value, int bytes)
{
    float single = (float)value;
    uint32_t narrow;
    uint64_t wide;
    memcpy(&narrow, &single, sizeof narrow);
    memcpy(&wide, &value, sizeof wide);
    for (int i = 0; i < bytes; i++)
        put_bits(text, (bytes == 4 ? narrow : wide) >> 8 * i & 255, 8);
}

/* draw.packed{ array, ..., bytes =, offsets =, units = } -> base 64, without padding */
static int draw_packed(lua_State *L)
{
    int bytes = tw_field_number(L, 1, "bytes", 8, 4, 8) == 4 ? 4 : 8;
    tw_field_push(L, 1, "units");
    size_t width = lua_rawlen(L, 1), period = lua_rawlen(L, -1);
    luaL_argcheck(L, width >= 1 && width <= MAX_COLUMNS && period >= 1 && period <= MAX_COLUMNS, 1,
                  "from 1 to 8 columns and units expected");
    double offsets[MAX_COLUMNS], units[MAX_COLUMNS];
    tw_field_numbers(L, 1, "offsets", offsets, (int)period);
    tw_field_numbers(L, 1, "units", units, (int)period);

    const tw_array *columns[MAX_COLUMNS];
    size_t count = 0;
    for (size_t i = 0; i < width; i++) {
        luaL_checkstack(L, LUA_MINSTACK, "too many values");
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        columns[i] = tw_bind_pin(L, -1, TW_ARRAY_TYPE);
        luaL_argcheck(L, columns[i]->count == columns[0]->count, 1, "the columns differ in length");
        count += columns[i]->count;
    }

    luaL_Buffer buffer;
    char *start = luaL_buffinitsize(L, &buffer, (count * bytes * 4 + 2) / 3);
    encoder text = {.next = start};
    for (size_t i = 0; i < count; i++)
        put_number(&text, (columns[i % width]->values[i / width] - offsets[i % period]) / units[i % period],
                   bytes);
    if (text.bit_count > 0)
        put_bits(&text, 0, 6 - text.bit_count);
    luaL_pushresultsize(&buffer, (size_t)(text.next - start));
    return 1;
}

void tw_draw_open_pack(lua_State *L)
{
    lua_pushcfunction(L, draw_packed);
    lua_setfield(L, -2, "packed");
}
