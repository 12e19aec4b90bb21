/* A libFuzzer target that hands each input to a function of targets.lua, as a string and as a file. Much of
 * the parsing is done in Lua, so the lines that Lua runs count as coverage too. scripts/fuzz builds and runs
 * this. */
#define _GNU_SOURCE /* memfd_create */
#include <lua5.4/lauxlib.h>
#include <lua5.4/lualib.h>

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

int LLVMFuzzerInitialize(int *count, char ***words);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

__attribute__((section("__libfuzzer_extra_counters"), used)) static uint8_t lua_edges[1 << 14];
static lua_State *state;

static void count_line(lua_State *L, lua_Debug *event)
{
    static unsigned previous;
    (void)L;
    lua_edges[(previous * 1021 + (unsigned)event->currentline) % sizeof lua_edges] = 1;
    previous = (unsigned)event->currentline;
}

static void call(int arguments, int results)
{
    if (lua_pcall(state, arguments, results, 1) != LUA_OK) {
        fprintf(stderr, "%s\n", lua_tostring(state, -1));
        abort();
    }
}

static int add_traceback(lua_State *L)
{
    luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
    return 1;
}

/* Runs before the leak check, so that whatever is left then is a leak. */
static void close_state(void)
{
    lua_close(state);
}

int LLVMFuzzerInitialize(int *count, char ***words)
{
    (void)count, (void)words;
    state = luaL_newstate();
    atexit(close_state);
    luaL_openlibs(state);
    lua_pushcfunction(state, add_traceback);
    luaL_loadfile(state, "tests/fuzz/targets.lua");
    lua_pushstring(state, getenv("TRIWEAVE_FUZZ_TARGET"));
    lua_pushfstring(state, "/proc/self/fd/%d", memfd_create("input", 0));
    call(2, 1);
    lua_sethook(state, count_line, LUA_MASKLINE, 0);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    lua_pushvalue(state, -1);
    lua_pushlstring(state, (const char *)bytes, size);
    call(1, 0);
    return 0;
}
