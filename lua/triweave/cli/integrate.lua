local core = require "triweave.core"
local definitions = require "triweave.cli.definitions"
local errors = require "triweave.base.errors"
local inputs = require "triweave.cli.inputs"

return {
  description = "Print the surface's integral over its domain. It is exact for polynomial pieces, also within an "
    .. "outline. Several value columns give a line each.",
  arguments = { definitions.DATA },
  shared = { "surface" },
  example = "triweave integrate examples/hills.csv",
  run = function(given, options)
    local lines = {}
    inputs.in_batches(given.data, options, function(surfaces)
      local _ <close> = inputs.stage "integrate"
      for _, surface in ipairs(surfaces) do
        lines[#lines + 1] = core.number_text((errors.need(surface:integral())))
      end
    end)
    print(table.concat(lines, "\n"))
  end,
}
