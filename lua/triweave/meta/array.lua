---@meta

---@class triweave.core
local core = {}

---@class triweave.array
---@field [integer] number
local Array = {}

---### tw.array
---A compact sequence of numbers, of fixed length: `a[i]`, `#a` and `ipairs(a)` work. Make one from a sequence, from
---another array (the copy is free until either is written), or from a length and a value, by default 0.
---```lua
---local a = tw.array { 3, 1, 2 }
---a[2] = 5
---print(#a, a[2], tw.array(4, 0.5))
---```
---@param source number[]|triweave.array|integer
---@param value? number
---@return triweave.array
function core.array(source, value) end

---### array:range
---The least and the greatest item, leaving out NaN, and how many are NaN.
---```lua
---print(tw.array({ 3, 1, 2 }):range())
---```
---@return number least
---@return number greatest
---@return integer missing
function Array:range() end

---### array:pick
---A new array of the items at the given positions.
---```lua
---print(tw.array({ 10, 20, 30 }):pick(tw.array { 3, 1 }))
---```
---@param positions triweave.array
---@return triweave.array
function Array:pick(positions) end

---### array:close
---Free the memory now, without waiting for the collector. A `<close>` variable does the same.
---```lua
---tw.array(1000):close()
---```
function Array:close() end
