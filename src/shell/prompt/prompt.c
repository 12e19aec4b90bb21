/* The module triweave.core_prompt: line editing by libedit. */
#include "bind/support/bind.h"

#include <errno.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>
#include <wchar.h>

#define EDITOR_TYPE "triweave.editor"

enum { HISTORY_SIZE = 1000, PROMPT_SIZE = 32, COMPLETER = 3 };

typedef struct editor {
    EditLine *line;
    History *history;
    const tw_context *context;
    lua_State *reader; /* during a read; it has the completer at the index COMPLETER */
    char prompt[PROMPT_SIZE];
} editor;

static editor *editor_of(EditLine *line)
{
    void *self = NULL;
    el_get(line, EL_CLIENTDATA, &self);
    return self;
}

static char *give_prompt(EditLine *line)
{
    return editor_of(line)->prompt;
}

/* Wait for input, unless Ctrl-C comes first. A plain read would miss one that came just before it. */
static bool await_input(EditLine *line)
{
    const tw_context *context = editor_of(line)->context;
    sigset_t interrupt, before;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &before);
    while (!context->interrupted) {
        fd_set input;
        FD_ZERO(&input);
        FD_SET(STDIN_FILENO, &input);
        if (pselect(STDIN_FILENO + 1, &input, NULL, NULL, NULL, &before) >= 0 || errno != EINTR)
            break;
        if (!context->interrupted) { /* back from Ctrl-Z, or in a resized window */
            putchar('\r');
            el_set(line, EL_REFRESH);
        }
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return !context->interrupted;
}

/* 1 for a key, or 0 at the end of the input and at Ctrl-C. Bytes that make no character are passed over. */
static int read_key(EditLine *line, wchar_t *key)
{
    mbstate_t state = {0};
    char byte;
    while (await_input(line) && read(STDIN_FILENO, &byte, 1) == 1) {
        size_t length = mbrtowc(key, &byte, 1, &state);
        if (length <= 1)
            return 1;
        if (length == (size_t)-1)
            state = (mbstate_t){0};
    }
    *key = L'\0';
    return 0;
}

/* (completer, line) -> whether a list was printed. Protected, since no error may jump through libedit. */
static int run_completer(lua_State *L)
{
    EditLine *line = lua_touserdata(L, 2);
    const LineInfo *text = el_line(line);
    int columns = 80;
    el_get(line, EL_GETTC, "co", &columns, NULL);
    lua_settop(L, 1);
    lua_pushlstring(L, text->buffer, (size_t)(text->cursor - text->buffer));
    lua_pushinteger(L, columns);
    lua_call(L, 2, 2);
    el_insertstr(line, luaL_optstring(L, 1, ""));
    if (lua_isstring(L, 2))
        printf("\n%s\n", lua_tostring(L, 2));
    lua_pushboolean(L, lua_isstring(L, 2));
    return 1;
}

static unsigned char complete(EditLine *line, int key)
{
    (void)key;
    lua_State *L = editor_of(line)->reader;
    lua_pushcfunction(L, run_completer);
    lua_pushvalue(L, COMPLETER);
    lua_pushlightuserdata(L, line);
    bool listed = lua_pcall(L, 2, 1, 0) == LUA_OK && lua_toboolean(L, -1);
    lua_pop(L, 1);
    return listed ? CC_REDISPLAY : CC_REFRESH;
}

static editor *check_idle(lua_State *L)
{
    editor *self = luaL_checkudata(L, 1, EDITOR_TYPE);
    luaL_argcheck(L, self->line && self->history && !self->reader, 1, "the editor is closed or in use");
    return self;
}

/* editor:read(prompt, completer) -> line | nothing */
static int editor_read(lua_State *L)
{
    const char *prompt = luaL_checkstring(L, 2);
    luaL_checktype(L, COMPLETER, LUA_TFUNCTION);
    editor *self = check_idle(L);
    snprintf(self->prompt, sizeof self->prompt, "%s", prompt);
    self->reader = L;
    /* libedit would show the prompt first, and a quick Ctrl-D would be lost. */
    el_set(self->line, EL_PREP_TERM, 1);
    int length = 0;
    const char *text = el_gets(self->line, &length);
    self->reader = NULL;
    if (!text)
        return 0;
    size_t size = strlen(text);
    lua_pushlstring(L, text, size - (size > 0 && text[size - 1] == '\n'));
    return 1;
}

/* editor:remember(entry) */
static int editor_remember(lua_State *L)
{
    const char *entry = luaL_checkstring(L, 2);
    HistEvent event;
    history(check_idle(L)->history, &event, H_ENTER, entry);
    return 0;
}

static int editor_close(lua_State *L)
{
    editor *self = luaL_checkudata(L, 1, EDITOR_TYPE);
    if (self->reader)
        return 0;
    if (self->line)
        el_end(self->line);
    if (self->history)
        history_end(self->history);
    *self = (editor){0};
    return 0;
}

static void configure(editor *self)
{
    static const char *const keys[][2] = {{"^I", "complete"},
                                          {"^R", "em-inc-search-prev"},
                                          {"^W", "ed-delete-prev-word"},
                                          {"\\e[3~", "ed-delete-next-char"},
                                          {"\\e[1~", "ed-move-to-beg"},
                                          {"\\e[4~", "ed-move-to-end"},
                                          {"\\e[1;5C", "em-next-word"},
                                          {"\\e[1;5D", "ed-prev-word"}};
    HistEvent event;
    history(self->history, &event, H_SETSIZE, HISTORY_SIZE);
    history(self->history, &event, H_SETUNIQUE, 1);
    el_set(self->line, EL_CLIENTDATA, self);
    el_set(self->line, EL_EDITOR, "emacs");
    el_set(self->line, EL_SIGNAL, 1);
    el_wset(self->line, EL_GETCFN, read_key);
    el_set(self->line, EL_PROMPT, give_prompt);
    el_set(self->line, EL_HIST, history, self->history);
    el_set(self->line, EL_ADDFN, "complete", "Complete a name", complete);
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        el_set(self->line, EL_BIND, keys[i][0], keys[i][1], NULL);
    el_source(self->line, NULL);
}

/* prompt.open() -> editor */
static int prompt_open(lua_State *L)
{
    /* In the plain C locale, libedit would drop every letter beyond ASCII. */
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0)
        setlocale(LC_CTYPE, "C.UTF-8");
    editor *self = lua_newuserdatauv(L, sizeof *self, 0);
    *self = (editor){.context = tw_bind_context(L)};
    luaL_setmetatable(L, EDITOR_TYPE);
    self->history = history_init();
    self->line = el_init("triweave", stdin, stdout, stderr);
    if (!self->history || !self->line)
        return tw_bind_return(L, TW_NO_MEMORY, 0);
    configure(self);
    return 1;
}

static const luaL_Reg methods[] = {{"read", editor_read}, {"remember", editor_remember}, {NULL, NULL}};
static const luaL_Reg metamethods[] = {{"__gc", editor_close}, {"__close", editor_close}, {NULL, NULL}};
static const luaL_Reg functions[] = {{"open", prompt_open}, {NULL, NULL}};

TW_EXPORT int luaopen_triweave_core_prompt(lua_State *L);

int luaopen_triweave_core_prompt(lua_State *L)
{
    luaL_newmetatable(L, EDITOR_TYPE);
    luaL_setfuncs(L, metamethods, 0);
    luaL_newlib(L, methods);
    lua_setfield(L, -2, "__index");
    luaL_newlib(L, functions);
    return 1;
}
