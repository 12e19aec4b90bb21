-- DATA POINTS VALUES: prints the seconds for all the points, for one query in a loop, and for one math.sin there.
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

-- Rows of a raster, with about two queries in each triangle.
local SIDE = 1000

---@param action triweave.surface|function
---@return number seconds
local function each(action)
  return best(function()
    for j = 1, SIDE do
      for i = 1, SIDE do
        action(0.3 + i * 2.5e-4, 0.3 + j * 2.5e-4)
      end
    end
  end) / SIDE ^ 2
end

print(batch, each(surface), each(math.sin))
