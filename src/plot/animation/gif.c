/* All frames share one palette, which is made from the colours that will be painted, so no frame
 * needs to be kept and nothing is dithered. A frame stores only the box in which it differs from
 * the one before, and within that the unchanged pixels are transparent. */
#include "plot/animation/gif.h"

#include "core/memory.h"
#include "plot/animation/lzw.h"

#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

enum { PALETTE_SIZE = 256, GREYS = 26 };

/* The opacities of each of two mixed colours: if there are no others, and if there are. */
enum { PAIR_STEPS = 13, MIXTURE_STEPS = 8 };

/* Tints per colour. A few smooth the edges, and more would only make the file larger. */
enum { EDGE_TINTS = 8, SHADE_TINTS = 40 };

/* The nearest entry is remembered for each colour of 6 bits per channel. */
enum { CACHE_SIZE = 1 << 18 };

struct gw_gif {
    gw_arena arena;
    GifFileType *file;
    gw_lzw *lzw;
    GifColorType palette[PALETTE_SIZE];
    int entries;
    uint8_t *nearest; /* GW_TRANSPARENT where it is not yet known */
    uint32_t *last;   /* the pixels of the frame before */
    uint8_t *shown;   /* and their entries */
    uint8_t *changes; /* the entries of this frame */
};

static void add_entry(gw_gif *gif, uint32_t pixel)
{
    gif->palette[gif->entries++] =
        (GifColorType){(uint8_t)(pixel >> 16), (uint8_t)(pixel >> 8), (uint8_t)pixel};
}

/* Out of 256. Where two densities overlap, each is seldom more than half opaque. */
static uint32_t mixed_opacity(int step, int steps)
{
    return (uint32_t)(128 * step / steps);
}

static void make_palette(gw_gif *gif, size_t colours, bool shaded)
{
    for (int k = 0; k < GREYS; k++)
        add_entry(gif, gw_pixel_of(gw_grey(1 - (double)k / (GREYS - 1))));
    const int steps = colours == 2 ? PAIR_STEPS : MIXTURE_STEPS;
    for (int a = 1; a <= steps && shaded && colours > 1; a++) {
        const uint32_t beneath =
            gw_blend(0xFFFFFF, gw_pixel_of(gw_series_colour(0)), mixed_opacity(a, steps));
        for (int b = 1; b <= steps; b++)
            add_entry(gif,
                      gw_blend(beneath, gw_pixel_of(gw_series_colour(1)), mixed_opacity(b, steps)));
    }
    const int tints = (int)fmin(shaded ? SHADE_TINTS : EDGE_TINTS,
                                (GW_TRANSPARENT - gif->entries) / (double)colours);
    for (size_t c = 0; c < colours; c++)
        for (int k = 1; k <= tints; k++)
            add_entry(gif, gw_pixel_of(gw_tint(gw_series_colour(c), (double)k / tints)));
}

static uint8_t search_palette(const gw_gif *gif, uint32_t key)
{
    const int red = (int)(key >> 12) * 255 / 63;
    const int green = (int)(key >> 6 & 63) * 255 / 63;
    const int blue = (int)(key & 63) * 255 / 63;
    int nearest = 0;
    int least = INT32_MAX;
    const int candidates = red == green && green == blue ? GREYS : gif->entries;
    for (int k = 0; k < candidates; k++) {
        const GifColorType entry = gif->palette[k];
        const int distance = (entry.Red - red) * (entry.Red - red) +
                             (entry.Green - green) * (entry.Green - green) +
                             (entry.Blue - blue) * (entry.Blue - blue);
        if (distance < least) {
            least = distance;
            nearest = k;
        }
    }
    return (uint8_t)nearest;
}

static uint8_t entry_of(gw_gif *gif, uint32_t pixel)
{
    const uint32_t key = (pixel >> 6 & 0x3F000) | (pixel >> 4 & 0xFC0) | (pixel >> 2 & 0x3F);
    if (gif->nearest[key] == GW_TRANSPARENT)
        gif->nearest[key] = search_palette(gif, key);
    return gif->nearest[key];
}

static int write_bytes(GifFileType *file, const GifByteType *bytes, int length)
{
    (void)fwrite(bytes, 1, (size_t)length, file->UserData);
    return length;
}

/* The extension of Netscape 2.0, whose count of 0 repeats the animation for ever. */
static void put_loop(GifFileType *file)
{
    static const char name[] = "NETSCAPE2.0";
    static const GifByteType for_ever[] = {1, 0, 0};
    (void)EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE);
    (void)EGifPutExtensionBlock(file, sizeof name - 1, name);
    (void)EGifPutExtensionBlock(file, sizeof for_ever, for_ever);
    (void)EGifPutExtensionTrailer(file);
}

gw_status gw_gif_begin(FILE *file, int width, int height, size_t colours, bool shaded, gw_gif **out,
                       gw_error *err)
{
    gw_gif *gif = *out = calloc(1, sizeof *gif);
    if (!gif)
        return GW_NO_MEMORY(err);
    const size_t pixels = (size_t)width * (size_t)height;
    gif->nearest = GW_NEW(&gif->arena, uint8_t, CACHE_SIZE);
    gif->last = GW_NEW(&gif->arena, uint32_t, pixels);
    gif->shown = GW_NEW(&gif->arena, uint8_t, pixels);
    gif->changes = GW_NEW(&gif->arena, uint8_t, pixels);
    gif->lzw = gw_lzw_new(&gif->arena, file);
    gif->file = gif->arena.failed ? NULL : EGifOpen(file, write_bytes, NULL);
    if (!gif->file)
        return GW_NO_MEMORY(err);
    /* No pixel has this value or this entry, so the first frame is written whole. */
    memset(gif->last, 0x80, pixels * sizeof *gif->last);
    memset(gif->shown, GW_TRANSPARENT, pixels);
    memset(gif->nearest, GW_TRANSPARENT, CACHE_SIZE);
    make_palette(gif, colours, shaded);
    const ColorMapObject map = {
        .ColorCount = PALETTE_SIZE, .BitsPerPixel = 8, .Colors = gif->palette};
    EGifSetGifVersion(gif->file, true);
    if (EGifPutScreenDesc(gif->file, width, height, 8, 0, &map) != GIF_OK)
        return GW_NO_MEMORY(err);
    put_loop(gif->file);
    return GW_OK;
}

/* Fills `changes`, and returns the range of the pixels that changed, which has at least one. */
static gw_pixel_range find_changes(gw_gif *gif, const gw_raster *frame)
{
    enum { BLOCK = 16 }; /* pixels that are compared at once */
    const size_t pixels = (size_t)frame->width * (size_t)frame->height;
    gw_pixel_range range = {{frame->width - 1, frame->height - 1}, {0, 0}};
    memset(gif->changes, GW_TRANSPARENT, pixels);
    for (size_t first = 0; first < pixels; first += BLOCK) {
        if (first + BLOCK <= pixels &&
            memcmp(frame->pixel + first, gif->last + first, BLOCK * sizeof *gif->last) == 0)
            continue;
        for (size_t k = first; k < first + BLOCK && k < pixels; k++) {
            gif->last[k] = frame->pixel[k];
            const uint8_t entry = entry_of(gif, frame->pixel[k]);
            if (entry == gif->shown[k])
                continue;
            gif->changes[k] = gif->shown[k] = entry;
            const int place[] = {(int)k % frame->width, (int)k / frame->width};
            for (int axis = 0; axis < 2; axis++) {
                range.low[axis] = place[axis] < range.low[axis] ? place[axis] : range.low[axis];
                range.high[axis] =
                    place[axis] < range.high[axis] ? range.high[axis] : place[axis] + 1;
            }
        }
    }
    return range.high[0] > 0 ? range : (gw_pixel_range){{0, 0}, {1, 1}};
}

/* giflib fails here only if a write does, and write_bytes leaves that in the stream. */
void gw_gif_add(gw_gif *gif, const gw_raster *frame, int centiseconds)
{
    const gw_pixel_range range = find_changes(gif, frame);
    const int width = range.high[0] - range.low[0];
    const GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                          .DelayTime = centiseconds,
                                          .TransparentColor = GW_TRANSPARENT};
    GifByteType extension[4];
    (void)EGifPutExtension(gif->file, GRAPHICS_EXT_FUNC_CODE,
                           (int)EGifGCBToExtension(&control, extension), extension);
    (void)EGifPutImageDesc(gif->file, range.low[0], range.low[1], width,
                           range.high[1] - range.low[1], false, NULL);
    /* The box's rows are moved together, to the start of `changes`. */
    size_t count = 0;
    for (int j = range.low[1]; j < range.high[1]; j++, count += (size_t)width)
        memmove(gif->changes + count,
                gif->changes + (size_t)j * (size_t)frame->width + range.low[0], (size_t)width);
    gw_lzw_write(gif->lzw, gif->changes, count);
    (void)EGifPutCodeNext(gif->file, NULL);
}

void gw_gif_end(gw_gif *gif)
{
    if (!gif)
        return;
    if (gif->file)
        (void)EGifCloseFile(gif->file, NULL);
    gw_arena_free(&gif->arena);
    free(gif);
}
