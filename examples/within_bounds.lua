-- The two examples of Kong, Ong and Saw (2004), each without and with its bounds. The paper does not list its sites, so
-- these are our own. Red marks where a surface passes a bound.
--   triweave examples/within_bounds.lua [FILE [WIDTH]]
local tw = require "triweave"

local function sampled(height, points)
  local data = { x = {}, y = {}, z = {} }
  for i, point in ipairs(points) do
    data.x[i], data.y[i], data.z[i] = point[1], point[2], height(point[1], point[2])
  end
  return data
end

local function lattice(xs, ys)
  local points = {}
  for _, y in ipairs(ys) do
    for _, x in ipairs(xs) do
      points[#points + 1] = { x, y }
    end
  end
  return points
end

local function ramp_and_bump(x, y)
  local r = math.sqrt((x - 1.5) ^ 2 + (y - 0.5) ^ 2)
  return r <= 0.25 and (math.cos(4 * math.pi * r) + 1) / 2 or math.max(0, math.min(1, 2 * (y - x)))
end

local examples = {
  {
    -- The function itself dips under the bound, between the sites.
    data = sampled(tw.fn "sin(x) * cos(y)", lattice({ -3, -2.3, -0.2, 1.5, 3 }, { -3, -1.5, 0, 1.5, 3 })),
    min = "-0.55*x^2 - 1.35*x - 0.2*x*y - 0.2*y - 1.35",
    camera = { -75, 30 },
    name = "f",
  },
  {
    data = sampled(ramp_and_bump, lattice({ 0, 0.4, 0.85, 1.25, 1.5, 2 }, { 0, 0.25, 0.5, 0.65, 0.8, 1 })),
    min = -0.001,
    max = 1.001,
    camera = { -65, 28 },
    name = "g",
  },
}

local panels = {}
for _, example in ipairs(examples) do
  local min, max = example.min, example.max
  local free = assert(tw.interpolate(example.data, { scheme = "clough-tocher", gradients = "global" }))
  local bounded = assert(tw.interpolate(example.data, { min = min, max = max, gradients = "global" }))
  local camera, name = example.camera, example.name
  table.insert(panels, { free, title = "clough-tocher", min = min, max = max, camera = camera, z_label = name })
  table.insert(panels, { bounded, title = "range-restricted", camera = camera, z_label = name })
end

print(assert(tw.panels(panels, arg[1] or "within-bounds.png", { sites = true, size = tonumber(arg[2]) })))
