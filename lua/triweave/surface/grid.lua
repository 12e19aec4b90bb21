-- Regular grids of nodes: their layout, and surfaces sampled on them, whole or in strips.
local arguments = require "triweave.base.arguments"
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local surface = require "triweave.surface"

local grid = {}

local DEFAULT_SIZE, MAX_NODES, STRIP_NODES = 101, 2000000000, 1 << 20

-- The options that `layout` reads.
grid.OPTIONS = {
  size = "integer|table",
  cell = "finite|table",
  extent = "table",
  quantity = { "height", "slope", "gaussian", "mean" },
}

---@class triweave.GridLayout
---@field nx integer
---@field ny integer
---@field extent number[] x0, x1, y0, y1: the first and the last nodes
---@field quantity triweave.Quantity

---A checked copy of an `extent` option, or else the surface's bounds.
---@param self triweave.surface
---@param extent number[]?
---@return number[]
function grid.extent(self, extent)
  if not extent then
    return { self:bounds() }
  end
  for i = 1, 4 do
    if #extent ~= 4 or not arguments.is(extent[i], "finite") then
      errors.misuse("an extent is four finite numbers: x0, x1, y0, y1")
    end
  end
  local x0, x1, y0, y1 = extent[1] + 0.0, extent[2] + 0.0, extent[3] + 0.0, extent[4] + 0.0
  if x0 > x1 or y0 > y1 or math.max(x1 - x0, y1 - y0) == math.huge then
    errors.misuse("an extent runs from x0 up to x1 and from y0 up to y1, not %g, %g, %g, %g", x0, x1, y0, y1)
  end
  return { x0, x1, y0, y1 }
end

---@param option number|number[] one for both axes, or one for each
---@param axis integer
---@return any
local function along(option, axis)
  if type(option) == "table" then
    return #option == 2 and option[axis] or nil
  end
  return option
end

---@param options table
---@param axis integer
---@param from number
---@param to number
---@return integer count
---@return number to
local function nodes_along(options, axis, from, to)
  if options.cell then
    local cell = along(options.cell, axis)
    if not (arguments.is(cell, "finite") and cell > 0) then
      errors.misuse("a cell size is a positive number, or one for x and one for y")
    elseif (to - from) / cell >= MAX_NODES then
      errors.misuse("a cell size of %g gives more than %d nodes along one axis", cell, MAX_NODES)
    end
    -- An extent that is a whole number of cells but for rounding gets no further node.
    local rounding = 1e-15 * math.max(math.abs(from), math.abs(to)) + 1e-9 * cell
    local cells = math.max(0, math.ceil((to - from - rounding) / cell))
    local last = from + cells * cell
    return cells + 1, cells > 0 and math.abs(last - to) <= rounding and to or last
  end
  local count = along(options.size or DEFAULT_SIZE, axis)
  if not (arguments.is(count, "integer") and count >= 1 and count <= MAX_NODES) then
    errors.misuse("a grid's size is a count of nodes from 1 to %d, or one for x and one for y", MAX_NODES)
  elseif count == 1 and from ~= to then
    errors.misuse("a grid needs at least 2 nodes to include both ends of its extent")
  end
  return math.tointeger(count), to
end

---Where a grid's nodes lie.
---@param self triweave.surface
---@param options table already checked against `grid.OPTIONS`; other keys are left alone
---@return triweave.GridLayout
function grid.layout(self, options)
  if options.size and options.cell then
    errors.misuse("give a grid's size or its cell size, not both")
  end
  local extent = grid.extent(self, options.extent)
  local layout = { extent = extent, quantity = options.quantity or "height" }
  layout.nx, extent[2] = nodes_along(options, 1, extent[1], extent[2])
  layout.ny, extent[4] = nodes_along(options, 2, extent[3], extent[4])
  return layout
end

---The coordinates of the nodes.
---@param layout triweave.GridLayout
---@return triweave.array x
---@return triweave.array y
function grid.axes(layout)
  local x0, x1, y0, y1 = table.unpack(layout.extent)
  return core.surface_axis(x0, x1, layout.nx), core.surface_axis(y0, y1, layout.ny)
end

---How many rows make a strip that keeps the threads busy in little memory.
---@param layout triweave.GridLayout
---@param surface_count integer
---@return integer
function grid.strip_height(layout, surface_count)
  local rows = STRIP_NODES // math.min(surface_count, 8) // layout.nx
  return math.max(1, rows > 256 and rows - rows % 256 or rows)
end

---Some rows of each surface's grid, with one location of the nodes for those that share a mesh and a domain.
---@param surfaces triweave.surface[]
---@param layout triweave.GridLayout
---@param first integer row 1 lies at y0
---@param count integer
---@return triweave.array[] values one array a surface, running along x first
function grid.rows(surfaces, layout, first, count)
  local x0, x1, y0, y1 = table.unpack(layout.extent)
  local handles = surface.handles(surfaces)
  return core.surface_rows(handles, layout.quantity, x0, x1, layout.nx, y0, y1, layout.ny, first, count)
end

---### surface:grid
---Sample the surface on a regular grid, whose nodes include both ends of the extent. The result has `nx`, `ny`,
---`extent` and the arrays `x`, `y` and `z`; the node at `x[i]`, `y[j]` has the value `z[(j - 1) * nx + i]`.
---
---- `size`: `{ nx, ny }`, or one count for both; by default 101.
---- `cell`: the spacing instead, as one number or two. The extent grows at x1 and y1 to a whole number of cells.
---- `extent`: `{ x0, x1, y0, y1 }`; by default `surface:bounds()`.
---- `quantity`: `"height"`; `"slope"`, as rise over run; `"gaussian"` or `"mean"` curvature.
---```lua
---local grid = tw.interpolate(tw.read("examples/hills.csv")):grid { size = { 50, 40 }, quantity = "slope" }
---print(grid.z:range())
---```
---@param self triweave.surface
---@param options table?
---@return table grid
function grid.grid(self, options)
  local result = grid.layout(self, arguments.options(options, grid.OPTIONS, 1, "grid"))
  if result.nx * result.ny > MAX_NODES then
    arguments.bad(1, "grid", "%d x %d nodes are too many to hold; use write_grid", result.nx, result.ny)
  end
  result.z = grid.rows({ self }, result, 1, result.ny)[1]
  result.x, result.y = grid.axes(result)
  return result
end

return grid
