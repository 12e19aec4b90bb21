/* Ctrl-C becomes the Lua error "interrupted", so that outputs are cleaned up and the prompt keeps its state.
 * The engine sees the context's flag. Lua code sees a hook, which must be set on the coroutine that runs. */
#include "shell/process/process.h"

#include <stdio.h>

/* The hook leaves code some instructions to clean up in, and halves them each time that the error is
 * swallowed. So even a loop around pcall ends. */
enum { FIRST_GRACE = 8192, SIGNALS_TO_KILL = 4 };

/* A signal handler has no other way to its data. */
static struct {
    tw_context *volatile context;
    lua_State *volatile running;
    volatile sig_atomic_t signal, count, grace;
} caught;

static void raise_interruption(lua_State *L, lua_Debug *event)
{
    if (!caught.signal) {
        lua_sethook(L, NULL, 0, 0);
        return;
    }
    lua_sethook(L, raise_interruption, LUA_MASKCOUNT, caught.grace);
    /* This may be a __close handler, called because the engine has already raised the error. */
    if (event->event == LUA_HOOKCALL || event->event == LUA_HOOKTAILCALL)
        return;
    caught.grace = (caught.grace + 1) / 2;
    lua_pushliteral(L, "interrupted");
    lua_error(L);
}

static void die_by(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    /* Something that no hook can stop, such as a pattern match, must not hold the terminal for ever. */
    if (!caught.context || ++caught.count >= SIGNALS_TO_KILL) {
        die_by(number);
        return;
    }
    caught.signal = number;
    caught.context->interrupted = 1;
    /* Lua makes lua_sethook safe to call from a signal handler. */
    lua_sethook(caught.running, raise_interruption, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, caught.grace);
}

static void switch_to(lua_State *thread)
{
    caught.running = thread;
    if (caught.signal)
        lua_sethook(thread, raise_interruption, LUA_MASKCOUNT, caught.grace);
}

/* Call upvalue 1, which runs a coroutine: the one in upvalue 2, or else the first argument. */
static int enter_coroutine(lua_State *L)
{
    lua_State *coroutine = lua_tothread(L, lua_upvalueindex(2));
    if (!coroutine) {
        luaL_checktype(L, 1, LUA_TTHREAD);
        coroutine = lua_tothread(L, 1);
    }
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_State *before = caught.running;
    switch_to(coroutine);
    int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
    switch_to(before);
    return status == LUA_OK ? lua_gettop(L) : lua_error(L);
}

/* coroutine.wrap, whose original is upvalue 1 and keeps the coroutine in the upvalue of its result. */
static int wrap_coroutine(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_pushvalue(L, 1);
    lua_call(L, 1, 1);
    if (lua_getupvalue(L, -1, 1))
        lua_pushcclosure(L, enter_coroutine, 2);
    return 1;
}

static void replace_function(lua_State *L, const char *name, lua_CFunction replacement)
{
    lua_getfield(L, -1, name);
    lua_pushcclosure(L, replacement, 1);
    lua_setfield(L, -2, name);
}

static int forget_state(lua_State *L)
{
    (void)L;
    caught.context = NULL;
    return 0;
}

static void follow_state(lua_State *L)
{
    /* Made after the context, this guard is finalized before it. */
    tw_context *context = tw_bind_context(L);
    lua_newuserdatauv(L, 0, 0);
    lua_createtable(L, 0, 1);
    lua_pushcfunction(L, forget_state);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &caught);

    lua_getglobal(L, "coroutine");
    replace_function(L, "resume", enter_coroutine);
    replace_function(L, "close", enter_coroutine);
    replace_function(L, "wrap", wrap_coroutine);
    caught.running = L;
    caught.grace = FIRST_GRACE;
    caught.context = context;
}

/* A signal that the parent has us ignore, as under nohup, stays ignored. Blocked reads are not restarted. */
static void catch_signal(int number)
{
    struct sigaction action;
    if (sigaction(number, NULL, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action = (struct sigaction){.sa_handler = on_signal};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* process.catch_signals([termination]) */
static int process_catch_signals(lua_State *L)
{
    bool termination = lua_toboolean(L, 1);
    if (!caught.context) {
        if (!lua_pushthread(L))
            return luaL_error(L, "signals are caught from the main thread only");
        follow_state(L);
    }
    catch_signal(SIGINT);
    if (termination) {
        catch_signal(SIGTERM);
        catch_signal(SIGHUP);
    }
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN); /* the write then fails, and is reported like any other */
    return 0;
}

/* process.guard(action, ...) -> signal | false, then as pcall. In C, where the hook cannot fire between the
 * end of the action and the answer to the signal. */
static int process_guard(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
    int number = caught.signal;
    if (number) {
        caught.signal = caught.count = 0;
        caught.grace = FIRST_GRACE;
        caught.context->interrupted = 0;
    }
    luaL_checkstack(L, 2, "too many results");
    if (number)
        lua_pushinteger(L, number);
    else
        lua_pushboolean(L, false);
    lua_pushboolean(L, status == LUA_OK);
    lua_rotate(L, 1, 2);
    return lua_gettop(L);
}

/* process.end_by_signal(number) */
static int process_end_by_signal(lua_State *L)
{
    int number = (int)tw_bind_integer(L, 1, 1, SIGTERM);
    lua_gc(L, LUA_GCCOLLECT); /* finalizers remove unfinished files */
    fflush(NULL);
    die_by(number);
    return 0;
}

static const luaL_Reg functions[] = {{"catch_signals", process_catch_signals},
                                     {"guard", process_guard},
                                     {"end_by_signal", process_end_by_signal},
                                     {NULL, NULL}};

void tw_open_signals(lua_State *L)
{
    luaL_setfuncs(L, functions, 0);
}
