/* The folder that a run writes. Its files appear together and whole, or not at all.
 *
 * Files are written under hidden names and renamed at the end. The list "files" in summary.json
 * says which files are giveway's: a later run replaces or removes those, and touches no other. What
 * it keeps of them is said in earlier.h. */
#ifndef GW_IO_FOLDER_H
#define GW_IO_FOLDER_H

#include "core/error.h"

#include <jansson.h>
#include <stdio.h>

typedef struct gw_folder gw_folder;

/* Creates the folder and its parents, where they are missing. */
gw_status gw_folder_open(const char *path, gw_folder **out, gw_error *err);

/* Fails if a file of the user's has that name. A run checks this first, so that no work is lost. */
gw_status gw_folder_check_name(const gw_folder *folder, const char *name, gw_error *err);

/* Whether its figures are also written as PDF. At first they are not. */
void gw_folder_set_pdf(gw_folder *folder, bool has_pdf);
bool gw_folder_has_pdf(const gw_folder *folder);

/* Checks the name, and starts a file, which the folder closes. */
gw_status gw_folder_add(gw_folder *folder, const char *name, FILE **file, gw_error *err);

/* Where the file last added lies until the commit, for a library that cannot write to a stream. */
void gw_folder_last_path(const gw_folder *folder, char *path, size_t size);

/* Fails if the commit would replace or remove that input file. */
gw_status gw_folder_protect_input(const gw_folder *folder, const char *path, gw_error *err);

/* Fails if a write has failed so far, so that a long run can stop early. */
gw_status gw_folder_check(const gw_folder *folder, gw_error *err);

/* Completes the files that have been added, so that very many need not be open at once. */
gw_status gw_folder_close_files(gw_folder *folder, gw_error *err);

/* Adds "files" and their checksums to the summary, writes it as summary.json, and makes every file
 * appear. The summary must have "timing", and "warnings", to which is added what has been kept. */
gw_status gw_folder_commit(gw_folder *folder, json_t *summary, gw_error *err);

/* Discards whatever was not committed. Accepts NULL. */
void gw_folder_close(gw_folder *folder);

#endif
