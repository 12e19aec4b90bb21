-- Running expressions over a mesh's elements.
local access = require "triweave.kernel.access"
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local program = require "triweave.kernel.program"

local sweep = {}

---@alias triweave.Elements "vertices"|"edges"|"inner edges"|"hull edges"|"triangles"

---@class triweave.Target
---@field path string
---@field columns (triweave.array|false)[] written in place, so nothing else may share them
---@field former? (triweave.array|false)[] to measure the movement against
---@field mode "any"|"finite"|"min"|"max"|"sum"|"movement"

---@class triweave.SweepOptions
---@field list? triweave.array visit only these elements
---@field columns? table<string, triweave.array> columns besides the store's, or in place of them
---@field place? string the script's line to blame for misuse
---@field mode? "any"|"finite" for `evaluate`

---@param store triweave.Store
---@param elements triweave.Elements
---@param values triweave.value[] one per target, and optionally a guard
---@param targets triweave.Target[]
---@param options triweave.SweepOptions
---@return number moved
---@return triweave.array? doubtful the elements that stored nothing, because their guard was not positive
---@return integer? bad_element
---@return integer? bad_target
function sweep.run(store, elements, values, targets, options)
  local place = options.place or errors.caller()
  local code, inputs = program.compile(values, nil, place)
  inputs = access.bind(inputs, function(name)
    return options.columns and options.columns[name]
      or store:find(name)
      or errors.misuse_at(place, "a step reads the %s, which this spline does not have", name)
  end)
  local job = { elements = elements, list = options.list, program = code, inputs = inputs, targets = targets }
  local moved, doubtful, bad_element, bad_target = core.sweep(store.mesh.handle, job)
  if not moved then
    errors.misuse_at(place, "%s", doubtful)
  end
  return moved, doubtful, bad_element, bad_target
end

---@param store triweave.Store
---@param elements triweave.Elements
---@param values triweave.value[]
---@param options? triweave.SweepOptions
---@return triweave.array[] arrays one per value, over the list or else over all elements, with NaN for those left out
---@return integer? bad_element
function sweep.evaluate(store, elements, values, options)
  options = options or {}
  local kind = elements == "vertices" and "vertex" or elements == "triangles" and "triangle" or "edge"
  local length = options.list and #options.list or store:length(kind)
  local arrays, targets = {}, {}
  for i in ipairs(values) do
    arrays[i] = elements:find(" ") and core.array(length, 0 / 0) or core.sweep_target(length)
    targets[i] = { path = "item", columns = { arrays[i] }, mode = options.mode or "any" }
  end
  local _, _, bad_element = sweep.run(store, elements, values, targets, options)
  return arrays, bad_element
end

---The numbers of the elements where a value is not positive.
---@param store triweave.Store
---@param elements triweave.Elements
---@param value triweave.value 0 for all of them
---@param options? triweave.SweepOptions
---@return triweave.array
function sweep.select(store, elements, value, options)
  return select(2, sweep.run(store, elements, { value }, {}, options or {})) or core.array(0)
end

local hulls = setmetatable({}, { __mode = "k" })

---The hull's edges, which are too few to search for in every step.
---@param store triweave.Store
---@return triweave.array
function sweep.hull(store)
  hulls[store.mesh] = hulls[store.mesh] or sweep.select(store, "hull edges", 0)
  return hulls[store.mesh]
end

local uses = setmetatable({}, { __mode = "k" })

---For each vertex, -1 if a triangle has it as a corner and else 0.
---@param store triweave.Store
---@return triweave.array
function sweep.used(store)
  if not uses[store.mesh] then
    local used, targets = core.array(store.mesh.vertex_count), {}
    for corner = 1, 3 do
      targets[corner] = { path = "corner" .. corner, columns = { used }, mode = "min" }
    end
    sweep.run(store, "triangles", { -1, -1, -1 }, targets, {})
    uses[store.mesh] = used
  end
  return uses[store.mesh]
end

return sweep
