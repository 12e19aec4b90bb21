-- A grid on its way to a file: sampled in strips, so that memory does not grow with its size.
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local grid = require "triweave.surface.grid"
local progress = require "triweave.base.progress"
local warnings = require "triweave.base.warnings"

---@class triweave.GridJob
---@field surfaces triweave.surface[]
---@field names string[]
---@field layout triweave.GridLayout
---@field nodata number?
---@field epsg integer?
---@field warned boolean?
local Job = {}
Job.__index = Job

local MAX_NODES, MAX_SIDE = 2000000000, 10000000

local Strips = {}

function Strips:__close()
  for _, strip in ipairs(self) do
    strip:close()
  end
end

---The distances between nodes. Along an axis with one node, that of the other.
---@return number x
---@return number y
function Job:cell()
  local x0, x1, y0, y1 = table.unpack(self.layout.extent)
  local cell_x = self.layout.nx > 1 and (x1 - x0) / (self.layout.nx - 1)
  local cell_y = self.layout.ny > 1 and (y1 - y0) / (self.layout.ny - 1)
  if cell_x == 0 or cell_y == 0 then
    errors.misuse("the cells of this grid have no area; widen its extent")
  end
  return cell_x or cell_y or 1, cell_y or cell_x or 1
end

---@param first integer
---@param count integer
---@param southward boolean
---@return triweave.array[] strips to be closed
function Job:sample(first, count, southward)
  local _ <close> = progress.stage "sample"
  local strips = setmetatable(grid.rows(self.surfaces, self.layout, first, count), Strips)
  for i, strip in ipairs(strips) do
    if self.nodata and not self.warned and core.find_equal(strip, self.nodata) then
      self.warned = true
      warnings.warn("the grid has the value %s, which also marks no data; see --nodata", core.number_text(self.nodata))
    end
    if southward then
      strips[i] = core.reverse_rows(strip, self.layout.nx)
      strip:close()
    end
  end
  return strips
end

---Hand the rows to `write` some at a time: an array for each surface, and the number of the lowest row.
---@param direction "northward"|"southward"
---@param write fun(strips: triweave.array[], first: integer)
function Job:each_strip(direction, write)
  local ny, southward = self.layout.ny, direction == "southward"
  local height = math.max(1, grid.strip_height(self.layout, #self.surfaces) // math.max(1, #self.surfaces // 8))
  for done = 0, ny - 1, height do
    local count = math.min(height, ny - done)
    local first = southward and ny - done - count + 1 or done + 1
    progress.fraction(done / ny)
    local strips <close> = self:sample(first, count, southward)
    write(strips, first)
  end
  progress.fraction(1)
end

---Value columns that lack different rows may differ in their bounds.
---@param surfaces triweave.surface[]
---@return number[] extent
local function joint_bounds(surfaces)
  local box = { math.huge, -math.huge, math.huge, -math.huge }
  for _, surface in ipairs(surfaces) do
    local x0, x1, y0, y1 = surface:bounds()
    box = { math.min(box[1], x0), math.max(box[2], x1), math.min(box[3], y0), math.max(box[4], y1) }
  end
  return box
end

---@param surfaces triweave.surface[]
---@param options table checked
---@return triweave.GridJob
return function(surfaces, options)
  options.extent = options.extent or joint_bounds(surfaces)
  local layout, names = grid.layout(surfaces[1], options), {}
  if layout.nx * layout.ny > MAX_NODES or math.max(layout.nx, layout.ny) > MAX_SIDE then
    local limit = ("%d nodes in all and %d along a side"):format(MAX_NODES, MAX_SIDE)
    errors.misuse("a grid of %d x %d is past the limit of %s", layout.nx, layout.ny, limit)
  end
  for i, surface in ipairs(surfaces) do
    local name = tostring(surface.name or "z")
    names[i] = layout.quantity == "height" and name
      or #surfaces == 1 and layout.quantity
      or name .. "_" .. layout.quantity
  end
  local job = { surfaces = surfaces, names = names, layout = layout, nodata = options.nodata, epsg = options.epsg }
  return setmetatable(job, Job)
end
