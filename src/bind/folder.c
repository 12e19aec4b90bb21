/* Listing a folder, which Lua's own library cannot do. */
#include "bind/support/bind.h"

#include <dirent.h>

#define FOLDER_TYPE "triweave.folder"

typedef struct folder {
    tw_object object;
    DIR *stream;
} folder;

static void close_folder(void *object)
{
    folder *self = object;
    if (self->stream)
        closedir(self->stream);
}

/* core.folder_names(path) -> names | fail, message, code */
static int folder_names(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    void **owner = tw_bind_new(L, FOLDER_TYPE);
    folder *self = *owner = tw_object_new(tw_bind_context(L), sizeof *self, close_folder);
    if (!self)
        return tw_bind_return(L, TW_NO_MEMORY, 0);
    lua_toclose(L, -1);
    self->stream = opendir(path);
    if (!self->stream)
        return luaL_fileresult(L, 0, path);

    lua_newtable(L);
    lua_Integer count = 0;
    for (const struct dirent *entry; (entry = readdir(self->stream)) != NULL;) {
        if (entry->d_name[0] != '.') {
            lua_pushstring(L, entry->d_name);
            lua_rawseti(L, -2, ++count);
        }
    }
    return 1;
}

void tw_open_folder(lua_State *L)
{
    tw_bind_type(L, FOLDER_TYPE, NULL, NULL);
    lua_pushcfunction(L, folder_names);
    lua_setfield(L, -2, "folder_names");
}
