/* Huffman codes as the format Deflate defines them (RFC 1951, section 3.2.2). */
#ifndef GW_PLOT_HUFFMAN_H
#define GW_PLOT_HUFFMAN_H

#include <stdint.h>

/* Deflate's alphabet has 256 bytes, the end of a block, and 29 classes of lengths. */
enum { GW_HUFFMAN_SYMBOLS = 286, GW_HUFFMAN_MAX_BITS = 15 };

typedef struct gw_huffman_code {
    uint16_t bits; /* the first to be written is the lowest */
    uint8_t length;
} gw_huffman_code;

/* Gives a code to each symbol whose count is not 0. There must be at least two of those. */
void gw_huffman_codes(const uint32_t count[GW_HUFFMAN_SYMBOLS],
                      gw_huffman_code code[GW_HUFFMAN_SYMBOLS]);

#endif
