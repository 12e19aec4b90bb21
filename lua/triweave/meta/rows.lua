---@meta

---@class triweave.core
local core = {}

---The rows in which no column is NaN, and the others.
---@param ... triweave.array
---@return triweave.array complete
---@return triweave.array others
function core.rows_complete(...) end

---Number the groups of rows with equal labels, in the order of their first rows.
---@param labels triweave.array each from 1 to the number of rows
---@return triweave.array groups per row
---@return triweave.array first_rows per group
function core.rows_group(labels) end

---The mean of each group's values, leaving out NaN. The order of the rows cannot change a bit of it.
---@param values triweave.array
---@param groups triweave.array
---@param weights? triweave.array
---@return triweave.array means
---@return triweave.array total_weights
function core.rows_mean(values, groups, weights) end

---Each item times `factor`, over `divisor`.
---@param column triweave.array
---@param factor number
---@param divisor number
---@return triweave.array
function core.rows_scale(column, factor, divisor) end

---`first`, moved by a share of the way to `second`; all the way where it is NaN.
---@param first triweave.array
---@param second triweave.array
---@param share number
---@return triweave.array
function core.rows_blend(first, second, share) end

---Deal items that run row by row into columns.
---@param items triweave.array
---@param count integer of the columns
---@return triweave.array ...
function core.rows_deal(items, count) end

---@param first triweave.array
---@param second triweave.array
---@return boolean
function core.rows_equal(first, second) end
