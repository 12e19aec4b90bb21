---@meta

---@class triweave.core
local core = {}

---The names in a folder, in no order, without those that start with a dot.
---@param path string
---@return string[]? names
---@return string? message
---@return integer? code
function core.folder_names(path) end
