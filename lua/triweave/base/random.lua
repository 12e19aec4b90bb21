-- Seeded random numbers that leave `math.random` alone and are the same everywhere.
local arguments = require "triweave.base.arguments"

---### tw.random
---A generator of uniform numbers in [0, 1). The same seed gives the same numbers on every machine (SplitMix64).
---```lua
---local random = tw.random(7)
---print(random(), random())
---```
---@param seed integer
---@return fun(): number
local function random(seed)
  local state = math.tointeger(arguments.check(seed, "integer", 1, "random"))
  return function()
    state = state + 0x9E3779B97F4A7C15
    local bits = (state ~ state >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ~ bits >> 27) * 0x94D049BB133111EB
    return ((bits ~ bits >> 31) >> 11) * 0x1p-53
  end
end

return random
