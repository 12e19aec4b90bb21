---@meta

---@class triweave.core
local core = {}

---The columns without a pivot when a sparse matrix is eliminated modulo a prime.
---@param prime integer below 2^50
---@param stages integer[] per column: those of a lower stage become pivots first
---@param lengths integer[] per row
---@param columns integer[] per entry, row after row
---@param values integer[] per entry
---@return integer[]? free
---@return string? message
function core.modular_free_columns(prime, stages, lengths, columns, values) end
