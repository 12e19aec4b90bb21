-- The public module. Each name loads its file on first use, which keeps start-up short.

-- For each name, its module and the field there; without a field, the module itself.
local SOURCES = {
  version = { "core", "version" },
  threads = { "core", "threads" },
  clock = { "core", "clock" },
  array = { "core", "array" },
  random = { "base.random" },
  fail = { "base.errors", "fail" },
  warn = { "base.warnings", "warn" },
  note = { "base.warnings", "note" },
  on_warning = { "base.warnings", "on_warning" },

  read = { "io.read" },
  write = { "io.write" },
  load = { "io.saved", "load" },
  mesh = { "mesh", "new" },
  grid_mesh = { "mesh", "grid" },
  estimate = { "estimate" },
  interpolate = { "interpolate", "interpolate" },
  steps = { "interpolate", "steps" },

  patch = { "patch", "new" },
  dimension = { "dimension", "dimension" },
  check = { "check" },
  compare = { "compare" },
  help = { "help", "help" },

  plot = { "plot", "plot" },
  panels = { "plot", "panels" },
  line_plot = { "plot", "line_plot" },
}

---@param self table
---@param name string
---@return any
local function load_name(self, name)
  local source = SOURCES[name]
  if source then
    local module = require("triweave." .. source[1])
    self[name] = source[2] and module[source[2]] or module
    return self[name]
  end
end

---@param self table
---@return function, table
local function all_names(self)
  for name in pairs(SOURCES) do
    local _ = self[name]
  end
  return next, self
end

return setmetatable({}, { __index = load_name, __pairs = all_names })
