local definitions = require "triweave.cli.definitions"
local inputs = require "triweave.cli.inputs"

return {
  description = "Print the surface's integral over its domain. It is exact for polynomial pieces, also within an "
    .. "outline. Several value columns give a line each.",
  arguments = { definitions.DATA },
  shared = { "surface" },
  example = "triweave integrate examples/hills.csv",
  run = function(given, options)
    for _, surface in ipairs(inputs.surfaces(given.data, options)) do
      local _ <close> = inputs.stage "integrate"
      print(("%.17g"):format(surface:integral()))
    end
  end,
}
