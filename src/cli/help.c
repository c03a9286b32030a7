/* Prints --help and the manual page, from the tables of commands and options. */
#include "cli/help.h"

#include "cli/options.h"

#include <stdio.h>
#include <string.h>

static void print_options(unsigned groups)
{
    for (const option *each = options; each->name; each++) {
        char form[64];
        (void)snprintf(form, sizeof form, "%s%s%s %s", each->letter ? each->letter : "  ",
                       each->letter ? ", " : "  ", each->name, each->value ? each->value : "");
        if (is_offered(each, groups))
            printf("  %-22s %s\n", form, each->help);
    }
}

void print_help(const command *commands)
{
    printf("giveway computes how pedestrians avoid each other.\n\n"
           "Usage: giveway COMMAND [OPTIONS]\n       giveway --version\n\nCommands:\n");
    for (const command *each = commands; each->name; each++)
        printf("  %s %-*s %s\n", each->name, 18 - (int)strlen(each->name), each->operand,
               each->summary);
    printf("\nOptions of run; 'giveway COMMAND --help' has those of any command:\n");
    print_options(commands->options);
    printf("\nExit status: 0 done, 1 could not read or write, 2 bad usage or input, 3 not solved.\n"
           "Try: giveway run huber-135\n");
}

void print_command_help(const command *chosen)
{
    printf("Usage: giveway %s %s [OPTIONS]\n\n%s.\n\nOptions:\n", chosen->name, chosen->operand,
           chosen->summary);
    print_options(chosen->options);
    printf("\nExample: %s\n", chosen->example);
}

/* Escapes the hyphens and quotes of `text`, so that it can be copied from the manual to a shell. */
static void print_roff(const char *before, const char *text, const char *after)
{
    (void)fputs(before, stdout);
    for (; *text; text++) {
        if (*text == '-')
            (void)fputs("\\-", stdout);
        else if (*text == '\'')
            (void)fputs("\\(aq", stdout);
        else
            (void)putchar(*text);
    }
    (void)fputs(after, stdout);
}

void print_manual(const command *commands)
{
    printf(".TH GIVEWAY 1 \"\" \"giveway %s\"\n.SH NAME\ngiveway \\- compute how pedestrians avoid "
           "each other\n"
           ".SH SYNOPSIS\n.B giveway\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION\n"
           "giveway runs one scenario under many models: Nash games, crowd simulations and "
           "negotiation on a grid.\n"
           "It also solves single equations, and measures recordings of real people.\n"
           "A scenario or a problem is a YAML file, or the name of one that ships. Units are "
           "SI.\n.SH COMMANDS\n",
           gw_version());
    for (const command *each = commands; each->name; each++) {
        printf(".SS \"%s %s\"\n", each->name, each->operand);
        print_roff("", each->summary, ".\n");
        print_roff(".PP\n.RS\n.EX\n", each->example, "\n.EE\n.RE\n");
        for (const option *one = options; one->name; one++) {
            if (!(one->groups & each->options))
                continue;
            print_roff(".TP\n\\fB", one->letter ? one->letter : "", one->letter ? ", " : "");
            print_roff("", one->name, "\\fR");
            print_roff(" \\fI", one->value ? one->value : "", "\\fR\n");
            print_roff("\\&", one->help, "\n");
        }
    }
    printf(".SH EXIT STATUS\n0 if done, 1 if a file could not be read or written, 2 for bad usage "
           "or input, and 3 if not solved.\n"
           ".SH ENVIRONMENT\n.TP\n.B GIVEWAY_KERNELS\nAs plain or avx2, it limits the vector "
           "instructions that are used.\n"
           ".TP\n.B GIVEWAY_MEMORY\nThe available memory in MB, if it is less than the system's.\n"
           ".TP\n.B TMPDIR\nThe folder for the temporary file of an animation.\n"
           ".TP\n.B OMP_NUM_THREADS\nThe default of \\-\\-threads.\n"
           ".SH SEE ALSO\nThe manual, which begins with share/doc/giveway/README.md under the "
           "prefix of the installation.\n");
}
