-- Taking over the warnings for a while.
local warnings = require "triweave.base.warnings"

---Send warnings and notes to a function until the result is closed.
---@param receiver triweave.WarningHandler
---@return table diversion
local function divert(receiver)
  local before = warnings.on_warning(receiver)
  return setmetatable({}, {
    __close = function()
      warnings.on_warning(before)
    end,
  })
end

return divert
