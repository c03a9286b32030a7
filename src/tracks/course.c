#include "tracks/course.h"

static double off_line(const gw_course *course, gw_point at)
{
    const gw_point line = gw_unit(gw_sub(course->aim, course->start));
    const gw_point offset = gw_sub(at, course->start);
    return gw_length(line) > 0 ? fabs(gw_cross(line, offset)) : gw_length(offset);
}

void gw_course_add(gw_course *course, double time, gw_point position, gw_point velocity)
{
    if (course->seen) {
        const double interval = time - course->last_time;
        const double deviation = off_line(course, position);
        const gw_point change = gw_sub(velocity, course->last_velocity);
        /* Setting off from rest, or halting at once, would outweigh all avoidance. */
        const double speed = gw_length(course->last_velocity);
        course->under_way |= speed >= 0.95 * course->speed || gw_length(velocity) < speed;
        course->under_way &= velocity.x != 0 || velocity.y != 0;
        course->effort +=
            course->under_way && !isnan(change.x) ? gw_dot(change, change) / interval : 0;
        course->deviation = gw_most(course->deviation, deviation);
        if (!course->swerved && deviation >= GW_SWERVE) {
            const double before = off_line(course, course->last);
            const double share = (GW_SWERVE - before) / (deviation - before);
            course->swerved = true;
            course->swerve_time = course->last_time + share * interval;
            course->swerve_at = gw_between(course->last, position, share);
        }
    } else {
        course->start = position;
    }
    course->seen = true;
    course->last = position;
    course->last_velocity = velocity;
    course->last_time = time;
}
