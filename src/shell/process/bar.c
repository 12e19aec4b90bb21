/* The progress bar on standard error. It appears only once the work has lasted a while. */
#include "shell/process/process.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { CELLS = 24, LABEL_SIZE = 24 };

#define SECONDS_UNTIL_SHOWN 0.4
#define SECONDS_BETWEEN_FRAMES 0.08

/* The process has one standard error, and so one bar. */
static struct {
    char label[LABEL_SIZE];
    double started, ended, next_frame;
    double whole_job; /* the fraction that Lua has reported, which overrules the engine's loops; or -1 */
    bool visible;
} bar;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void erase(void)
{
    if (bar.visible)
        fputs("\r\033[K", stderr);
    bar.visible = false;
}

static void draw(void *host, double fraction)
{
    (void)host;
    double time = now();
    if (!bar.label[0] || time < bar.next_frame)
        return;
    fraction = bar.whole_job >= 0 ? bar.whole_job : fraction;
    char cells[CELLS + 1] = {0};
    for (int i = 0; i < CELLS; i++)
        cells[i] = i < fraction * CELLS ? '#' : '.';
    fprintf(stderr, "\r%-10s [%s] %3d%% %4d s\033[K\r", bar.label, cells, (int)(100 * fraction),
            (int)(time - bar.started));
    bar.next_frame = time + SECONDS_BETWEEN_FRAMES;
    bar.visible = true;
}

/* process.show_stage([name]) */
static int process_show_stage(lua_State *L)
{
    const char *name = luaL_optstring(L, 1, "");
    double time = now();
    if (!bar.label[0]) {
        /* Stages in close succession are one job; but a script's many small ones each get a short delay. */
        bool continued = bar.next_frame > bar.started + SECONDS_UNTIL_SHOWN && time < bar.ended + 0.05;
        bar.started = continued ? bar.started : time;
        bar.next_frame = time + (continued ? SECONDS_BETWEEN_FRAMES : SECONDS_UNTIL_SHOWN);
        bar.whole_job = -1;
    }
    snprintf(bar.label, sizeof bar.label, "%s", name);
    tw_bind_context(L)->progress = name[0] ? draw : NULL;
    bar.ended = time;
    if (name[0])
        draw(NULL, 0);
    else
        erase();
    return 0;
}

/* process.show_fraction(done) */
static int process_show_fraction(lua_State *L)
{
    double done = fmin(fmax(luaL_checknumber(L, 1), 0), 1);
    bar.whole_job = done < 1 ? done : -1;
    draw(NULL, done);
    return 0;
}

/* process.erase_bar() */
static int process_erase_bar(lua_State *L)
{
    (void)L;
    erase();
    return 0;
}

static const luaL_Reg functions[] = {{"show_stage", process_show_stage},
                                     {"show_fraction", process_show_fraction},
                                     {"erase_bar", process_erase_bar},
                                     {NULL, NULL}};

void tw_open_bar(lua_State *L)
{
    luaL_setfuncs(L, functions, 0);
}
