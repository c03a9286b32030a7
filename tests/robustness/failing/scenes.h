/* Parts of the small scenarios in which allocations fail. */
#ifndef TESTS_FAILING_SCENES_H
#define TESTS_FAILING_SCENES_H

#define ROOM                                                                                       \
    "domain: {wkt: 'POLYGON ((0 0, 3 0, 3 2, 0 2, 0 0))', obstacles: [[[1.4, 0], [1.6, 0], [1.6, " \
    "0.5]]]}\n"
#define PAIR "walkers: [{start: [0.5, 1], goal: [2.5, 1]}, {start: [2.5, 1.1], goal: [0.5, 1.1]}]\n"
#define CROWD                                                                                 \
    ROOM "time_limit: 0.3\nwalkers: [{count: 2, area: [0, 0, 1, 2], goal: {box: [2.5, 0, 3, " \
         "2]}}, {start: [2, 1], goal: [1, 1], rate: 5, count: 2}]\n"
#define EXIT "exits: {a: [[0, 0.5], [0, 1.5]]}\n"
#define MAP "domain: {drawing: \"a.#B\\n....\\nb#.A\"}\n"

#endif
