-- Triangulations: making them, and reading their vertices, edges and triangles.
local arguments = require "triweave.base.arguments"
local core = require "triweave.core"
local errors = require "triweave.base.errors"

local mesh = {}

---@class triweave.mesh
---@field handle triweave.mesh_handle
---@field vertex_count integer
---@field edge_count integer
---@field triangle_count integer
---@field x triweave.array
---@field y triweave.array
---@field rows triweave.array
local Mesh = {}

local meta = { __name = "triweave.mesh", methods = Mesh }

local ARRAYS = { x = true, y = true, rows = true }

---The arrays are fetched on first use, since `rows` has to be converted.
---@param key any
---@return any
function meta:__index(key)
  if ARRAYS[key] then
    self[key] = self.handle:array(key)
    return self[key]
  end
  return Mesh[key]
end

---@return string
function meta:__tostring()
  local plural = self.triangle_count == 1 and "" or "s"
  return ("mesh of %d vertices and %d triangle%s"):format(self.vertex_count, self.triangle_count, plural)
end

---@param handle triweave.mesh_handle?
---@param message string?
---@return triweave.mesh?
---@return string? message
local function wrap(handle, message)
  if not handle then
    return nil, message
  end
  local self = { handle = handle }
  self.vertex_count, self.edge_count, self.triangle_count = handle:counts()
  return setmetatable(self, meta)
end

---@param self any
---@param name string of the method
---@return triweave.mesh_handle
local function handle_of(self, name)
  if getmetatable(self) ~= meta then
    errors.misuse("calling '%s' on bad self (write mesh:%s, with a colon)", name, name)
  end
  return self.handle
end

---@param sites table
---@param axis "x"|"y"
---@return triweave.array
local function coordinates(sites, axis)
  if not arguments.is(sites[axis], "array|table") then
    arguments.bad(1, "mesh", "the sites need a column %s", axis)
  end
  return arguments.array(sites[axis], 1, "mesh")
end

---### tw.mesh
---The Delaunay triangulation of the sites `{ x =, y = }`, or nil and a message if they have none.
---```lua
---print(tw.mesh { x = { 0, 1, 0, 1 }, y = { 0, 0, 1, 1.5 } })
---```
---@param sites { x: number[]|triweave.array, y: number[]|triweave.array }
---@return triweave.mesh?
---@return string? message
function mesh.new(sites)
  arguments.check(sites, "table|mesh", 1, "mesh")
  local x <close> = coordinates(sites, "x")
  local y <close> = coordinates(sites, "y")
  if #x ~= #y then
    arguments.bad(1, "mesh", "x has %d items and y has %d", #x, #y)
  end
  return wrap(core.mesh_delaunay(x, y))
end

---### mesh:triangle
---The three vertices of a triangle, counter-clockwise.
---```lua
---local mesh = tw.mesh { x = { 0, 1, 0 }, y = { 0, 0, 1 } }
---local a, b, c = mesh:triangle(1)
---print(mesh.rows[a], mesh.rows[b], mesh.rows[c])
---```
---@param triangle integer
---@return integer, integer, integer
function Mesh:triangle(triangle)
  local handle = handle_of(self, "triangle")
  return handle:triangle(arguments.integer(triangle, 1, self.triangle_count, 1, "triangle"))
end

---### mesh:sides
---The three edges of a triangle. Each lies opposite the corner that `mesh:triangle` gives in the same place.
---```lua
---print(tw.mesh({ x = { 0, 1, 0 }, y = { 0, 0, 1 } }):sides(1))
---```
---@param triangle integer
---@return integer, integer, integer
function Mesh:sides(triangle)
  local handle = handle_of(self, "sides")
  return handle:sides(arguments.integer(triangle, 1, self.triangle_count, 1, "sides"))
end

---### mesh:edge
---The vertices at which an edge starts and ends, and the triangles to its left and right. On the boundary there is
---none to the right.
---```lua
---local mesh = tw.mesh { x = { 0, 1, 0, 1 }, y = { 0, 0, 1, 1 } }
---for e = 1, mesh.edge_count do
---  print(mesh:edge(e))
---end
---```
---@param edge integer
---@return integer start
---@return integer finish
---@return integer left
---@return integer? right
function Mesh:edge(edge)
  local handle = handle_of(self, "edge")
  return handle:edge(arguments.integer(edge, 1, self.edge_count, 1, "edge"))
end

---### mesh:locate
---The triangle that holds a point and the point's barycentric coordinates in it, or nil outside the mesh. A point
---that misses the boundary by rounding alone is inside.
---```lua
---print(tw.mesh({ x = { 0, 1, 0 }, y = { 0, 0, 1 } }):locate(0.25, 0.5))
---```
---@param x number
---@param y number
---@return integer? triangle
---@return number?, number?, number?
function Mesh:locate(x, y)
  local handle = handle_of(self, "locate")
  return handle:locate(arguments.check(x, "number", 1, "locate"), arguments.check(y, "number", 2, "locate"))
end

---### mesh:bounds
---The box round the triangles.
---```lua
---print(tw.mesh({ x = { 0, 2, 0 }, y = { 0, 0, 1 } }):bounds())
---```
---@return number x0
---@return number x1
---@return number y0
---@return number y1
function Mesh:bounds()
  return handle_of(self, "bounds"):bounds()
end

---The same mesh with other row numbers, one for each vertex.
---@param rows triweave.array|integer[]
---@return triweave.mesh
function Mesh:with_rows(rows)
  local numbers <close> = arguments.array(rows, 1, "with_rows")
  return (assert(wrap(handle_of(self, "with_rows"):with_rows(numbers))))
end

return mesh
