/* Builds Huffman's tree with two queues (van Leeuwen, 1976), and numbers its leaves. */
#include "plot/huffman.h"

#include <stdbool.h>
#include <stdlib.h>

typedef struct node {
    uint32_t weight;
    int symbol, parent, depth;
} node;

static int by_weight(const void *first, const void *second)
{
    const node *a = first;
    const node *b = second;
    return a->weight != b->weight ? (a->weight < b->weight ? -1 : 1) : a->symbol - b->symbol;
}

/* The leaves come first, sorted by weight. The inner nodes arise in that order too, so the lightest
 * node without a parent is at the head of one of the two. */
static void build_tree(node *tree, int leaves)
{
    const int root = 2 * leaves - 2;
    int leaf = 0;
    int inner = leaves;
    for (int parent = leaves; parent <= root; parent++) {
        tree[parent] = (node){0};
        for (int k = 0; k < 2; k++) {
            const bool takes_leaf =
                leaf < leaves && (inner == parent || tree[leaf].weight <= tree[inner].weight);
            node *child = &tree[takes_leaf ? leaf++ : inner++];
            child->parent = parent;
            tree[parent].weight += child->weight;
        }
    }
    for (int i = root; i-- > 0;)
        tree[i].depth = tree[tree[i].parent].depth + 1;
}

/* Shorter codes come first, and those of one length count up in the order of their symbols. */
static void number_codes(gw_huffman_code *code)
{
    unsigned next = 0;
    for (int length = 1; length <= GW_HUFFMAN_MAX_BITS; length++, next *= 2) {
        for (int symbol = 0; symbol < GW_HUFFMAN_SYMBOLS; symbol++) {
            if (code[symbol].length != length)
                continue;
            for (int bit = 0; bit < length; bit++)
                code[symbol].bits |= (uint16_t)((next >> bit & 1) << (length - 1 - bit));
            next++;
        }
    }
}

void gw_huffman_codes(const uint32_t count[GW_HUFFMAN_SYMBOLS],
                      gw_huffman_code code[GW_HUFFMAN_SYMBOLS])
{
    node tree[2 * GW_HUFFMAN_SYMBOLS] = {{0}};
    int leaves = 0;
    for (int symbol = 0; symbol < GW_HUFFMAN_SYMBOLS; symbol++) {
        code[symbol] = (gw_huffman_code){0};
        if (count[symbol] > 0)
            tree[leaves++] = (node){.weight = count[symbol], .symbol = symbol};
    }
    qsort(tree, (size_t)leaves, sizeof *tree, by_weight);
    build_tree(tree, leaves);
    /* The lightest leaf is the deepest. Weights that are more alike give a flatter tree. */
    while (tree[0].depth > GW_HUFFMAN_MAX_BITS) {
        for (int i = 0; i < leaves; i++)
            tree[i].weight = tree[i].weight / 2 + 1;
        build_tree(tree, leaves);
    }
    for (int i = 0; i < leaves; i++)
        code[tree[i].symbol].length = (uint8_t)tree[i].depth;
    number_codes(code);
}
