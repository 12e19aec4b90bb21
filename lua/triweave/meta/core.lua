---@meta triweave.core

---@class triweave.core
---@field MAX_DEGREE integer of any patch or spline
local core = {}

---### tw.version
---The release, as "major.minor.patch". A script written for one release works in every later one.
---```lua
---print(tw.version)
---```
---@type string
core.version = ""

---### tw.threads
---Set how many threads the engine uses, from 1 to 256. The default is one per processor. No result depends on it.
---```lua
---local before = tw.threads(1)
---tw.threads(before)
---```
---@param count? integer
---@return integer before the count until now
function core.threads(count) end

---### tw.clock
---Seconds of wall time since some fixed moment. Unlike `os.clock`, it does not add up the threads' times.
---```lua
---local start = tw.clock()
---print(tw.clock() - start)
---```
---@return number seconds
function core.clock() end

---The memory that the engine holds for this Lua state.
---@return integer bytes
function core.bytes_in_use() end

---Make the engine's nth allocation from now fail, or none for 0.
---@param n integer
---@return integer remaining what was left of the former count: 0 if that failure has happened
function core.fail_allocation(n) end

return core
