/* The module in a host of our own: two Lua states at once in two threads, and a state whose allocator fails.
 */
#include "check.h"

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

#include <pthread.h>
#include <stdlib.h>

static const char SET_UP[] = "package.path = 'lua/?.lua;lua/?/init.lua;' .. package.path\n"
                             "package.cpath = '" TW_MODULES "/?.so;' .. package.cpath\n"
                             "tw, core = require 'triweave', require 'triweave.core'\n"
                             "function job(count, scheme)\n"
                             "  local draw, data = tw.random(1), { x = {}, y = {} }\n"
                             "  for i = 1, count do data.x[i], data.y[i] = draw(), draw() end\n"
                             "  data.z = tw.fn('F1')(data.x, data.y)\n"
                             "  local surface = assert(tw.interpolate(data, { scheme = scheme }))\n"
                             "  return surface:integral() + surface:jump(2).max + #surface:contours { 0.5 }\n"
                             "    + surface:grid { size = { 9, 9 } }.z[41] + surface(0.5, 0.5)\n"
                             "end";

/* Lua collects and tries again after a failure, so this fails from the nth allocation on, until it is reset.
 */
static void *failing_allocator(void *countdown, void *block, size_t old_size, size_t size)
{
    long *remaining = countdown;
    if (size == 0) {
        free(block);
        return NULL;
    }
    if (!block || size > old_size) {
        if (*remaining == 0)
            return NULL;
        *remaining -= *remaining > 0;
    }
    return realloc(block, size);
}

static lua_State *open_state(long *remaining)
{
    lua_State *L = lua_newstate(failing_allocator, remaining);
    luaL_openlibs(L);
    if (luaL_dostring(L, SET_UP) != LUA_OK)
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
    return L;
}

/* 0 if the code raises. */
static double number_from(lua_State *L, const char *code)
{
    double number = luaL_dostring(L, code) == LUA_OK ? lua_tonumber(L, -1) : 0;
    lua_settop(L, 0);
    return number;
}

static void *run_state(void *result)
{
    long unlimited = -1;
    lua_State *L = open_state(&unlimited);
    *(double *)result = number_from(L, "tw.threads(2) return job(20000, 'kashyap') + job(50, 'rational-c2')");
    lua_close(L);
    return NULL;
}

static void two_states_agree_with_one(void)
{
    double alone, together[2];
    pthread_t threads[2];
    run_state(&alone);
    for (int i = 0; i < 2; i++)
        CHECK(pthread_create(&threads[i], NULL, run_state, &together[i]) == 0);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    CHECK(alone > 0 && together[0] == alone && together[1] == alone);
}

static void running_out_of_lua_memory_raises_and_leaks_nothing(void)
{
    static const char JOB[] = "return job(12, 'cubic-precision')";
    static const char HELD[] = "for _ = 1, 3 do collectgarbage() end return core.bytes_in_use() + 1";
    long remaining = -1;
    lua_State *L = open_state(&remaining);
    double expected = number_from(L, JOB), held = number_from(L, HELD), found = 0;
    int stopped = 0;
    /* Nearly all of the job's allocations are the tracer's small tables, so later ones are sampled. */
    for (long allowed = 0; found == 0 && allowed < 10000000; allowed += 1 + allowed / 500) {
        remaining = allowed;
        found = number_from(L, JOB);
        remaining = -1;
        stopped += found == 0;
    }
    CHECK(expected > 0 && found == expected && stopped > 100);
    CHECK(number_from(L, HELD) == held);
    lua_close(L);
}

int main(void)
{
    two_states_agree_with_one();
    running_out_of_lua_memory_raises_and_leaks_nothing();
    return failures != 0;
}
