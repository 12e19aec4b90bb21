rockspec_format = "3.0"
package = "triweave"
version = "1.0.0-1"

-- `luarocks make` builds the folder that it is run in. For the commands that fetch, scripts/pack writes a copy of this
-- file with the checkout's address.
source = { url = "git+file://." }

description = {
  summary = "Smooth surfaces on triangulations, scriptable in Lua",
  detailed = "Bézier triangles, splits, continuity conditions and least-squares steps, compiled and run by a C engine.",
  license = "MIT",
}

dependencies = { "lua >= 5.4, < 5.5", "lpeg" }

build = {
  type = "cmake",
  variables = {
    BUILD_TESTING = "OFF",
    CMAKE_INSTALL_PREFIX = "$(PREFIX)",
    TRIWEAVE_LUA_DIR = "$(LUADIR)",
    TRIWEAVE_MODULE_DIR = "$(LIBDIR)",
    TRIWEAVE_PROGRAM = "OFF",
  },
  install = { bin = { triweave = "src/shell/triweave.lua" } },
  copy_directories = {},
}
