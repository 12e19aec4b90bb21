---@meta

---@class triweave.core
local core = {}

---@class triweave.TextPlace
---@field offset integer from 0
---@field line integer from 1

---A row's cells. `kinds` has a letter for each, as listed in src/io/cells.h.
---@class triweave.Record: triweave.TextPlace
---@field [integer] string
---@field kinds string

---The first records from a place on, without comments and empty rows.
---@param text triweave.input|string decoded, or whole lines
---@param layout { delimiter: string, missing: string? }
---@param from triweave.TextPlace
---@param most integer
---@return triweave.Record[]?
---@return triweave.TextPlace|string following or the message
function core.table_sample(text, layout, from, most) end

---Read columns of numbers. The result has an array under each wanted number, `parts` (the count of empty lines before
---each row) if asked for, `numeric_comments` and `first_numeric_comment`. If a row does not fit, the arrays are
---unusable and `fault` has its offset, line, row and column (0 for a wrong count of cells).
---@param text triweave.input|string
---@param layout triweave.Layout
---@param wanted integer[]
---@param with_parts? boolean
---@return table?
---@return string? message
function core.table_read(text, layout, wanted, with_parts) end
