/* Finds the least memory limit of the process's control groups, of version 1 or 2, and of all
 * groups above them. */
#include "core/cgroup.h"

#include "core/text.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A file that is absent or says "max" sets no limit. */
static double read_limit(const char *path)
{
    char line[GW_NUMBER_SIZE] = "";
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    if (fgets(line, sizeof line, file))
        line[strcspn(line, "\n")] = '\0';
    (void)fclose(file);
    double bytes = 0;
    return gw_parse_number(line, &bytes) && bytes > 0 ? bytes : INFINITY;
}

/* A container may see its own group at the mount, and nothing under the group's path. */
static double least_limit_from(const char *mount, char *group, const char *name)
{
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char path[PATH_MAX];
        *end = '\0';
        gw_format(path, sizeof path, "%s%s/%s", mount, group, name);
        least = fmin(least, read_limit(path));
    }
    return least;
}

static bool has_memory_controller(char *controllers)
{
    while (controllers)
        if (strcmp(strsep(&controllers, ","), "memory") == 0)
            return true;
    return false;
}

/* A line is ID:CONTROLLERS:PATH, and has no controllers in version 2. */
double gw_cgroup_memory_limit(const char *memberships, const char *root)
{
    char line[PATH_MAX] = "";
    char version_1[PATH_MAX];
    gw_format(version_1, sizeof version_1, "%s/memory", root);
    double least = least_limit_from(root, line, "memory.max");
    FILE *file = fopen(memberships, "re");
    if (!file)
        return least;
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        (void)strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (group && !*controllers)
            least = fmin(least, least_limit_from(root, group, "memory.max"));
        else if (group && has_memory_controller(controllers))
            least = fmin(least, least_limit_from(version_1, group, "memory.limit_in_bytes"));
    }
    (void)fclose(file);
    return least;
}
