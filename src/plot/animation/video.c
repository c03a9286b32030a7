/* ffmpeg is started without a shell, and in a process group of its own, so that Ctrl-C reaches only
 * the caller. The frames go through a socket, since writing to a broken pipe would raise SIGPIPE in
 * the host program. */
#include "plot/animation/video.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Cairo's pixels are words of 32 bits in the machine's order. */
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define PIXEL_FORMAT "bgr0"
#else
#define PIXEL_FORMAT "0rgb"
#endif

/* Returns an error number. */
static int spawn(gw_video *video, int input, char *const *arguments)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return ENOMEM;
    int cause = posix_spawnattr_init(&attributes);
    if (cause == 0) {
        const bool is_ready =
            posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) == 0 &&
            posix_spawn_file_actions_adddup2(&actions, video->log, STDOUT_FILENO) == 0 &&
            posix_spawn_file_actions_adddup2(&actions, video->log, STDERR_FILENO) == 0 &&
            posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP) == 0;
        cause = is_ready ? posix_spawnp(&video->process, arguments[0], &actions, &attributes,
                                        arguments, environ)
                         : ENOMEM;
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* The encoder has one thread, since its output depends on their number. Without -xerror, ffmpeg 5
 * reports success although the disk has filled up. Without a path, the video is discarded. */
static int start_ffmpeg(gw_video *video, int input, const char *path, int width, int height,
                        int frame_rate)
{
    enum { MAX_ARGUMENTS = 64 };
    char line[512];
    char target[PATH_MAX + 8] = "-";
    gw_format(line, sizeof line,
              "ffmpeg -loglevel error -xerror -f rawvideo -pixel_format " PIXEL_FORMAT
              " -video_size %dx%d -framerate %d -i pipe:0 -filter_threads 1 "
              "-vf scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709 "
              "-color_primaries bt709 -color_trc bt709 -c:v libx264 -preset veryfast -crf 18 "
              "-threads 1 -fflags +bitexact -y %s",
              width, height, frame_rate, path ? "-movflags +faststart -f mp4" : "-f null");
    if (path)
        gw_format(target, sizeof target, "file:%s", path);
    char *arguments[MAX_ARGUMENTS] = {0};
    size_t count = 0;
    for (char *rest = line; rest && count + 2 < MAX_ARGUMENTS;)
        arguments[count++] = strsep(&rest, " ");
    arguments[count] = target;
    return spawn(video, input, arguments);
}

gw_status gw_video_begin(gw_video *video, const char *path, int width, int height, int frame_rate,
                         gw_error *err)
{
    int end[2] = {-1, -1};
    *video = (gw_video){.log = memfd_create("ffmpeg", MFD_CLOEXEC)};
    const int cause =
        video->log >= 0 && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, end) == 0
            ? start_ffmpeg(video, end[1], path, width, height, frame_rate)
            : errno;
    video->socket = end[0];
    if (end[1] >= 0)
        (void)close(end[1]);
    if (cause == 0)
        return GW_OK;
    if (video->socket >= 0)
        (void)close(video->socket);
    if (video->log >= 0)
        (void)close(video->log);
    *video = (gw_video){0};
    if (cause == ENOENT)
        return GW_FAIL(err, GW_ERR_IO, GW_NOWHERE,
                       "an MP4 file needs the program ffmpeg, which is not on the PATH; install "
                       "the package ffmpeg, or write a .gif or a folder of frames");
    return GW_FAIL(err, GW_ERR_IO, GW_NOWHERE,
                   "cannot start ffmpeg: %s; write a .gif or a folder of frames", strerror(cause));
}

static gw_status report_failure(const gw_video *video, gw_error *err)
{
    char message[256] = "";
    if (pread(video->log, message, sizeof message - 1, 0) <= 0)
        gw_format(message, sizeof message, "it gave no reason");
    message[strcspn(message, "\r\n")] = '\0';
    gw_make_utf8(message);
    return GW_FAIL(
        err, GW_ERR_IO, GW_NOWHERE,
        "ffmpeg failed: %s; check that the disk has room and that ffmpeg has libx264, or "
        "write a .gif",
        message);
}

gw_status gw_video_add(gw_video *video, const gw_raster *frame, gw_error *err)
{
    const char *bytes = (const char *)frame->pixel;
    const char *end = (const char *)(frame->pixel + (size_t)frame->width * (size_t)frame->height);
    while (bytes < end) {
        const ssize_t sent = send(video->socket, bytes, (size_t)(end - bytes), MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return report_failure(video, err);
        bytes += sent < 0 ? 0 : sent;
    }
    return GW_OK;
}

gw_status gw_video_end(gw_video *video, gw_status status, gw_error *err)
{
    if (video->process == 0)
        return status;
    if (status != GW_OK)
        (void)kill(video->process, SIGKILL);
    /* Closing alone would not end the input if the host has forked meanwhile. */
    (void)shutdown(video->socket, SHUT_WR);
    (void)close(video->socket);
    int exit_status = 0;
    pid_t ended = waitpid(video->process, &exit_status, 0);
    while (ended < 0 && errno == EINTR)
        ended = waitpid(video->process, &exit_status, 0);
    /* A host that ignores SIGCHLD leaves no exit status. Then any message means a failure. */
    const bool failed = ended < 0 ? lseek(video->log, 0, SEEK_END) > 0 : exit_status != 0;
    if (status == GW_OK && failed)
        status = report_failure(video, err);
    (void)close(video->log);
    *video = (gw_video){0};
    return status;
}

gw_status gw_video_check(gw_error *err)
{
    enum { SIDE = 16 };
    uint32_t black[SIDE * SIDE] = {0};
    gw_video video;
    gw_status status = gw_video_begin(&video, NULL, SIDE, SIDE, 1, err);
    if (status == GW_OK)
        status =
            gw_video_add(&video, &(gw_raster){.pixel = black, .width = SIDE, .height = SIDE}, err);
    return gw_video_end(&video, status, err);
}
