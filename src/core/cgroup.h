/* The limit on memory that a container or a batch system sets through a control group. */
#ifndef GW_CORE_CGROUP_H
#define GW_CORE_CGROUP_H

/* In bytes; infinite if there is none. `memberships` is a file such as /proc/self/cgroup, and
 * `root` the folder in which the hierarchies are mounted. */
double gw_cgroup_memory_limit(const char *memberships, const char *root);

#endif
