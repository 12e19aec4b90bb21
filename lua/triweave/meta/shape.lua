---@meta

---@class triweave.core
local core = {}

---Check a surface's description and make the shape that evaluates it. docs/tws-format.md gives the descriptions.
---@param description table
---@param mesh? userdata
---@return userdata? shape
---@return string? message
function core.shape(description, mesh) end
