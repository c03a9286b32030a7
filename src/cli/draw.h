/* The command `draw`. */
#ifndef GW_CLI_DRAW_H
#define GW_CLI_DRAW_H

#include "cli/arguments.h"

int draw_command(const arguments *args);

#endif
