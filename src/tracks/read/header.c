/* The known names of columns and units, and the search for them in a text file's header. */
#include "tracks/read/header.h"

#include "tracks/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The names of each role, between spaces. The first name of a role is preferred to the others. */
static const char *const role_names[GW_ROLES] = {
    (" id pedid persid personid pedestrianid agentid trackid objectid trajectoryid trajid walkerid "
     "participantid subjectid pid ped person pedestrian agent track particle walker participant "
     "subject "),
    " frame fr frames frameid framenumber frameno framenr frameindex frameidx step timestep ",
    (" x posx xpos positionx xposition xest xcenter xcentre centerx centrex xcoordinate xcoord "
     "startx "),
    (" y posy ypos positiony yposition yest ycenter ycentre centery centrey ycoordinate ycoord "
     "starty "),
    " t time timestamp simtime seconds zeit ",
    " endtime ",
    " endx ",
    " endy ",
    " datetime date datum ",
    " xmin minx xtl left bbleft ",
    " ymin miny ytl top bbtop ",
    " xmax maxx xbr right ",
    " ymax maxy ybr bottom ",
    " width w bbwidth ",
    " height h bbheight "};

/* Viswalk's names count only if no other column has the role, as one that a user has added. */
static const char *const viswalk_names[GW_ROLES] = {
    [GW_ROLE_X] = "coordcentx", [GW_ROLE_Y] = "coordcenty", [GW_ROLE_TIME] = "simsec"};

static const char *find_word(const char *list, const char *word)
{
    char padded[72];
    gw_format(padded, sizeof padded, " %s ", word);
    return strstr(list, padded);
}

static bool is_word_character(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || (c & 0x80);
}

/* Copies the next run of letters and digits, in lower case. Returns the text after it, or NULL
 * if there is no such run. */
static const char *next_word(const char *text, char word[64])
{
    while (*text && !is_word_character(*text))
        text++;
    size_t length = 0;
    for (; is_word_character(*text); text++)
        if (length < 63)
            word[length++] = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
    word[length] = '\0';
    return length ? text : NULL;
}

gw_file_unit gw_unit_named(const char *word)
{
    char plain[64];
    (void)next_word(word, plain);
    for (int unit = 0; unit < GW_FILE_UNITS; unit++)
        if (find_word(gw_file_units[unit].names, plain))
            return (gw_file_unit)unit;
    return GW_NO_UNIT;
}

/* The unit of a word that follows `key` in a name, and ends at `end`. "in" is one in "x [in]", but
 * not in "x in cm". "min" is one in "t_min", but not in "x_min". */
static gw_file_unit unit_in_name(const char *key, const char *word, const char *end)
{
    const gw_file_unit unit = key[0] ? gw_unit_named(word) : GW_NO_UNIT;
    if (unit == GW_MINUTES && find_word(" x y ", key))
        return GW_NO_UNIT;
    if (unit != GW_INCHES || strcmp(word, "in") != 0)
        return unit;
    const bool is_set_off = strchr("[(/", *(end - strlen("in") - 1));
    return is_set_off && !next_word(end, (char[64]){0}) ? GW_INCHES : GW_NO_UNIT;
}

gw_file_unit gw_name_key(const char *name, char key[64])
{
    char word[64];
    gw_file_unit unit = GW_NO_UNIT;
    key[0] = '\0';
    while ((name = next_word(name, word))) {
        const bool is_vadere_suffix = strncmp(word, "pid", 3) == 0;
        if (unit == GW_NO_UNIT && unit_in_name(key, word, name) != GW_NO_UNIT)
            unit = gw_unit_named(word);
        else if (!key[0] || !(is_vadere_suffix || strcmp(word, "in") == 0))
            gw_append(key, 64, "%s", word);
    }
    return unit;
}

int gw_velocity_axis_named(const char *name)
{
    static const char *const names[] = {" vx vxest velx xvel velocityx xvelocity ",
                                        " vy vyest vely yvel velocityy yvelocity "};
    char key[64];
    const gw_file_unit unit = gw_name_key(name, key);
    for (int axis = 0; axis < 2 && unit == GW_NO_UNIT; axis++)
        if (find_word(names[axis], key))
            return axis;
    return -1;
}

bool gw_name_has_role(const char *name)
{
    char key[64];
    bool found = false;
    (void)gw_name_key(name, key);
    for (int role = 0; role <= GW_ROLE_TIME; role++)
        found |= find_word(role_names[role], key) != NULL;
    return found;
}

bool gw_name_means_trial(const char *name)
{
    static const char names[] = " trial trialid trialno trialnr trialnum trialnumber trialindex "
                                "trialname run runid runno runnr runnumber simrun ";
    char key[64];
    (void)gw_name_key(name, key);
    return find_word(names, key) != NULL;
}

bool gw_name_groups_trials(const char *name)
{
    static const char names[] = " pair pairid pairno pairnr dyad dyadid couple session sessionid "
                                "block condition ";
    char key[64];
    (void)gw_name_key(name, key);
    return find_word(names, key) != NULL;
}

/* How well a key names a role. A better match is preferred. */
enum { NO_MATCH, VISWALK_NAME, OTHER_NAME, FIRST_NAME };

static int match_of(int role, const char *key)
{
    const char *found = find_word(role_names[role], key);
    if (found)
        return found == role_names[role] ? FIRST_NAME : OTHER_NAME;
    return viswalk_names[role] && strcmp(key, viswalk_names[role]) == 0 ? VISWALK_NAME : NO_MATCH;
}

static void choose_box_or_point(gw_columns *columns)
{
    int *at = columns->at;
    for (int axis = 0; axis < 2; axis++) {
        int *upper = &at[GW_ROLE_MAX_X + axis];
        int *size = &at[GW_ROLE_SIZE_X + axis];
        if (at[GW_ROLE_X + axis] < 0 && at[GW_ROLE_MIN_X + axis] >= 0 &&
            (*upper >= 0 || *size >= 0)) {
            at[GW_ROLE_X + axis] = at[GW_ROLE_MIN_X + axis];
            columns->unit[GW_ROLE_X + axis] = columns->unit[GW_ROLE_MIN_X + axis];
            *size = *upper >= 0 ? -1 : *size;
        } else {
            at[GW_ROLE_MIN_X + axis] = *upper = *size = -1;
        }
    }
}

static void choose_date_or_time(gw_columns *columns)
{
    int *at = columns->at;
    if (at[GW_ROLE_TIME] < 0 && at[GW_ROLE_FRAME] < 0) {
        at[GW_ROLE_TIME] = at[GW_ROLE_DATE];
        at[GW_ROLE_DATE] = -1;
    }
}

gw_columns gw_columns_named(const gw_cells *names)
{
    gw_columns columns = {.clash = {0, 0}};
    int best_match[GW_ROLES] = {0};
    int tied_column[GW_ROLES] = {0};
    for (int role = 0; role < GW_ROLES; role++) {
        columns.at[role] = -1;
        columns.unit[role] = GW_NO_UNIT;
    }
    for (int k = 0; k < (int)names->count; k++) {
        char key[64];
        const gw_file_unit unit = gw_name_key(names->text[k], key);
        for (int role = 0; role < GW_ROLES; role++) {
            const int match = match_of(role, key);
            if (match != NO_MATCH && match >= best_match[role])
                tied_column[role] = match == best_match[role] ? k : 0;
            if (match > best_match[role]) {
                best_match[role] = match;
                columns.at[role] = k;
                columns.unit[role] = unit;
            }
        }
    }
    choose_box_or_point(&columns);
    choose_date_or_time(&columns);
    for (int role = 0; role < GW_ROLES; role++) {
        if (tied_column[role] && columns.at[role] >= 0 && role != GW_ROLE_DATE) {
            columns.clash[0] = columns.at[role];
            columns.clash[1] = tied_column[role];
        }
    }
    return columns;
}

const char *gw_missing_column(const gw_columns *columns)
{
    const int *at = columns->at;
    if (at[GW_ROLE_ID] < 0)
        return "id";
    if (at[GW_ROLE_FRAME] < 0 && at[GW_ROLE_TIME] < 0)
        return "frame or t";
    if (at[GW_ROLE_X] < 0)
        return "x";
    return at[GW_ROLE_Y] < 0 ? "y" : NULL;
}

/* The number that the text begins with, after any punctuation; NaN if there is none. */
static double leading_number(const char *text)
{
    char number[GW_NUMBER_SIZE];
    double value = NAN;
    text += strspn(text, " \t:=;,\")]");
    size_t length = strspn(text, "0123456789.,eE+-");
    while (length > 0 && (text[length - 1] < '0' || text[length - 1] > '9'))
        length--;
    gw_format(number, sizeof number, "%.*s", (int)length, text);
    if (!gw_cell_number(number, 0, NULL, 0, &value))
        return NAN;
    const bool is_fraction =
        text[length] == '/' && text[length + 1] >= '1' && text[length + 1] <= '9';
    return is_fraction ? value / (double)strtol(text + length + 1, NULL, 10) : value;
}

double gw_stated_fps(const char *line)
{
    static const char *const keys[] = {"framerate", "frame rate", "frame_rate", "frames per second",
                                       "fps"};
    enum { FIRST_UNIT = 3 }; /* from here on, a key may also follow the number, as in "25 fps" */
    for (size_t k = 0; k < GW_COUNT(keys); k++) {
        const char *key = strcasestr(line, keys[k]);
        if (!key)
            continue;
        double fps =
            key > line && is_word_character(key[-1]) ? NAN : leading_number(key + strlen(keys[k]));
        const char *before = key;
        while (before > line && before[-1] == ' ')
            before--;
        while (before > line && strchr("0123456789.,", before[-1]))
            before--;
        if (isnan(fps) && k >= FIRST_UNIT && (before == line || strchr(" \t:=#(", before[-1])))
            fps = leading_number(before);
        if (gw_fps_is_valid(fps))
            return fps;
    }
    return 0;
}

double gw_stated_start(const char *line)
{
    static const char key[] = "# time of frame 0:";
    return strncmp(line, key, strlen(key)) == 0 ? leading_number(line + strlen(key)) : NAN;
}

/* Feet, inches and pixels often occur in other remarks, such as "door width in inches" or "markers
 * in feet and head". So they count only in a line that begins with "in" or has one of these words.
 */
static bool speaks_of_positions(const char *line)
{
    static const char subjects[] = " unit units x y position positions coordinate coordinates "
                                   "coords lengths values data tracked tracks trajectories ";
    char word[64];
    for (bool is_first = true; (line = next_word(line, word)); is_first = false)
        if (find_word(subjects, word) || (is_first && strcmp(word, "in") == 0))
            return true;
    return false;
}

gw_file_unit gw_stated_unit(const char *line)
{
    char last[64] = "";
    bool has_pixels = false;
    const bool is_of_positions = speaks_of_positions(line);
    char word[64];
    if (strcasestr(line, "height") || strcasestr(line, "time"))
        return GW_NO_UNIT;
    while ((line = next_word(line, word))) {
        const gw_file_unit unit = strcmp(word, "in") == 0 ? GW_NO_UNIT : gw_unit_named(word);
        const bool is_metric = gw_is_length(unit) && gw_file_units[unit].factor == 1;
        const bool is_stated =
            find_word(" in unit units ", last) && *line != '/' && (is_metric || is_of_positions);
        if (is_stated && gw_is_length(unit))
            return unit;
        has_pixels |= is_stated && unit == GW_PIXELS;
        memcpy(last, word, sizeof last);
    }
    return has_pixels ? GW_PIXELS : GW_NO_UNIT;
}
