#include "io/checksum.h"

#include <stdbool.h>
#include <string.h>

/* after[k][b] is what the byte b adds when k more bytes follow it, so that a word takes one step. */
typedef struct tables {
    uint32_t after[8][256];
} tables;

static void fill(tables *self)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int bit = 0; bit < 8; bit++)
            rest = rest >> 1 ^ (rest & 1 ? 0xedb88320 : 0);
        self->after[0][byte] = rest;
    }
    for (int k = 1; k < 8; k++)
        for (int byte = 0; byte < 256; byte++)
            self->after[k][byte] =
                self->after[k - 1][byte] >> 8 ^ self->after[0][self->after[k - 1][byte] & 255];
}

static uint32_t continue_checksum(uint32_t checksum, const unsigned char *bytes, size_t count, bool swapped)
{
    tables table;
    fill(&table);
    uint32_t rest = ~checksum;
    for (; count >= 8; count -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, sizeof word);
        word = (swapped ? __builtin_bswap64(word) : word) ^ rest;
        rest = 0;
        for (int k = 0; k < 8; k++)
            rest ^= table.after[k][word >> (56 - 8 * k) & 255];
    }
    for (; count > 0; count--)
        rest = rest >> 8 ^ table.after[0][(rest ^ *bytes++) & 255];
    return ~rest;
}

uint32_t tw_checksum_bytes(uint32_t checksum, const void *bytes, size_t count)
{
    return continue_checksum(checksum, bytes, count, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

uint32_t tw_checksum_doubles(uint32_t checksum, const double *values, size_t count)
{
    return continue_checksum(checksum, (const unsigned char *)values, count * sizeof *values, false);
}
