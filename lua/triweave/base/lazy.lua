-- Tables whose entries are made on first use, which keeps start-up short.

---@generic K, S, V
---@param sources table<K, S>
---@param make fun(key: K, source: S): V
---@return table<K, V> lazy `pairs` makes them all
local function lazy(sources, make)
  local meta = {}

  meta.__index = function(self, key)
    if sources[key] then
      self[key] = make(key, sources[key])
      return self[key]
    end
  end

  meta.__pairs = function(self)
    for key in pairs(sources) do
      local _ = self[key]
    end
    return next, self
  end

  return setmetatable({}, meta)
end

return lazy
