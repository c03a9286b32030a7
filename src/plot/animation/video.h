/* Writes an MP4 file by sending raw frames to the program ffmpeg. The video is H.264 in 4:2:0,
 * which browsers and slide programs play. */
#ifndef GW_PLOT_ANIMATION_VIDEO_H
#define GW_PLOT_ANIMATION_VIDEO_H

#include "plot/animation/raster.h"

#include <sys/types.h>

/* Start from {0}. */
typedef struct gw_video {
    pid_t process; /* 0 if none runs */
    int socket;    /* to its standard input */
    int log;       /* a file in memory, which receives its messages */
} gw_video;

/* Encodes a tiny video, to find out before a long run whether ffmpeg is there and works. */
gw_status gw_video_check(gw_error *err);

/* The sides must be even. Whatever happens, the caller ends with gw_video_end. */
gw_status gw_video_begin(gw_video *video, const char *path, int width, int height, int frame_rate,
                         gw_error *err);

gw_status gw_video_add(gw_video *video, const gw_raster *frame, gw_error *err);

/* Waits until the file is complete if `status` is GW_OK, and else stops ffmpeg. */
gw_status gw_video_end(gw_video *video, gw_status status, gw_error *err);

#endif
