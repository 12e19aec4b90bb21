local core = require "triweave.core"
local definitions = require "triweave.cli.definitions"
local errors = require "triweave.base.errors"
local inputs = require "triweave.cli.inputs"

---@param surface triweave.surface
---@return number
local function integral_of(surface)
  local _ <close> = inputs.stage "integrate"
  return (errors.need(surface:integral()))
end

return {
  description = "Print the surface's integral over its domain. It is exact for polynomial pieces, also within an "
    .. "outline. Several value columns give a line each.",
  arguments = { definitions.DATA },
  shared = { "surface" },
  example = "triweave integrate examples/hills.csv",
  run = function(given, options)
    for _, surface in ipairs(inputs.surfaces(given.data, options)) do
      local integral = integral_of(surface)
      print(core.number_text(integral))
    end
  end,
}
