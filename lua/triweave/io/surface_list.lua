local arguments = require "triweave.base.arguments"

---The surfaces that a writer was given: one, or a list with one for each value column.
---@param given any
---@param name string of the function
---@return triweave.surface[]
return function(given, name)
  local list = arguments.type(given) == "table" and given or { given }
  for i = 1, math.max(#list, 1) do
    arguments.check(list[i], "surface", 0, name)
  end
  return list
end
