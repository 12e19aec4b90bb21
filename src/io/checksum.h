#ifndef TW_IO_CHECKSUM_H
#define TW_IO_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* Continue the CRC-32 of zlib and PNG, which starts from 0, over more bytes. */
uint32_t tw_checksum_bytes(uint32_t checksum, const void *bytes, size_t count);

/* The same over doubles as a file holds them: little-endian. */
uint32_t tw_checksum_doubles(uint32_t checksum, const double *values, size_t count);

#endif
