-- The symbolic vertex: a point with data, fields and an ordinate.
local Trace = require "triweave.step.trace"
local access = require "triweave.kernel.access"
local arguments = require "triweave.base.arguments"
local element = require "triweave.step.element"
local errors = require "triweave.base.errors"
local graph = require "triweave.kernel.graph"
local point = require "triweave.kernel.point"

---@type table<string, fun(self: triweave.element): any>
local properties = {}
---@type table<string, fun(self: triweave.element, value: any)>
local setters = {}
local methods =
  { hessian = point.hessian, dot = point.Point.dot, cross = point.Point.cross, length = point.Point.length }

for _, name in ipairs { "x", "y", "row" } do
  properties[name] = function(self)
    return graph.input(access.new(self.path, { "vertex mesh " .. name }))
  end
end

function properties.ordinate(self)
  return self.trace:ordinate(access.new(self.path, { "vertex ordinate" }), "at the vertex")
end

function properties.gradient(self)
  return point.vector(self.zx, self.zy)
end

function setters.gradient(self, value)
  if not arguments.is(value, "point") then
    errors.misuse("a gradient must be a vector, not a %s", arguments.type(value))
  end
  self.zx, self.zy = value.x, value.y
end

-- A reduction runs over the triangles first, each of which gives a term to each of its corners.
for _, mode in ipairs { "min", "max", "sum" } do
  methods[mode] = function(self, term_of)
    arguments.check(term_of, "function", 1, mode)
    local trace = self.trace
    if trace.elements ~= "vertices" then
      errors.misuse("only the vertex of a vertex step can take a %s over its triangles", mode)
    end
    local reduction = { name = "vertex reduction " .. #trace.reductions + 1, mode = mode, terms = {} }
    local around = Trace.new(trace.store, "triangles", trace.memo)
    around.read_only = "the function of a vertex's " .. mode
    for corner = 1, 3 do
      local term = around:record(term_of, require("triweave.step.triangle").new(around, corner))
      if not graph.is_value(term) or #around.problems > 0 then
        arguments.bad(1, mode, "the function must return a value that it has computed by a formula")
      end
      reduction.terms[corner] = graph.substitute({ term }, function(node)
        local own = node.access and node.access.path == "element"
        return own and graph.input(access.new("corner" .. corner, node.access.names)) or nil
      end)[1]
    end
    table.insert(trace.reductions, reduction)
    return graph.input(access.new("element", { reduction.name }))
  end
end

local Vertex = element.class("vertex", methods, properties, setters)
Vertex.kind = "point"
for _, event in ipairs { "__add", "__sub", "__mul", "__div", "__unm" } do
  Vertex[event] = point.Point[event]
end

---@param trace triweave.Trace
---@param path string
---@return triweave.point
local function vertex(trace, path)
  local self = { trace = trace, path = path, weight = 1, origin = trace.origin }
  self.offset_x, self.offset_y = properties.x(self) - trace.origin.x, properties.y(self) - trace.origin.y
  self.locate = function(field)
    return access.new(path, { "vertex field " .. field })
  end
  return setmetatable(self, Vertex)
end

return vertex
