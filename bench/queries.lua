-- DATA POINTS VALUES: prints the seconds for all the points, for a query in two loops, and for math.sin in one.
local tw = require "triweave"

local options = { scheme = "clough-tocher", cross = "centroids", gradients = "global" }
local surface = assert(tw.interpolate(assert(tw.read(arg[1])), options))
local points = assert(tw.read(arg[2]))

---@param action function
---@return number seconds the least of five runs
local function best(action)
  local least = math.huge
  for _ = 1, 5 do
    local start = tw.clock()
    action()
    least = math.min(least, tw.clock() - start)
  end
  return least
end

local batch = best(function()
  points.z = surface(points.x, points.y)
end)
assert(tw.write(arg[3], { x = points.x, y = points.y, z = points.z }))

-- Rows of a raster. A step of 2.5e-4 enters another triangle at about every second query.
local SIDE = 1000

---@param action triweave.surface|function
---@param step number
---@return number seconds
local function each(action, step)
  return best(function()
    for j = 1, SIDE do
      for i = 1, SIDE do
        action(0.3 + i * step, 0.3 + j * step)
      end
    end
  end) / SIDE ^ 2
end

print(batch, each(surface, 2.5e-5), each(surface, 2.5e-4), each(math.sin, 2.5e-4))
