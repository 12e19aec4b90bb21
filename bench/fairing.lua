-- For fairing.py, as JSON: the curvature jump and RMS error of fair-quartic on F1, beside those of other schemes.
local tw = require "triweave"

local SQUARE = { size = { 201, 201 }, extent = { 0, 1, 0, 1 } }

---@param source table
---@param scheme string
---@return number jump
---@return number error
local function measure(source, scheme)
  local surface = assert(tw.interpolate(source, { scheme = scheme, sample = "F1" }))
  return surface:curvature_jump(), surface:error(tw.fn "F1", SQUARE).rms
end

local grid = tw.grid_mesh(7, 7, { extent = { -0.25, 1.25, -0.25, 1.25 }, diagonal = "falling" })
io.write(('{"grid": [[%g, %g], '):format(measure(grid, "fair-quartic")))
io.write(("[%g, %g]]"):format(measure(grid, "fang-mann")))

for _, count in ipairs { 64, 100, 1000, 5000 } do
  local ratios = {}
  for seed = 1, tonumber(arg[1]) do
    local draw, sites = tw.random(1000 * count + seed), { x = {}, y = {} }
    for i = 1, count do
      sites.x[i], sites.y[i] = draw(), draw()
    end
    local jump, error = measure(sites, "fair-quartic")
    local cubic_jump, cubic_error = measure(sites, "cubic-precision")
    ratios[seed] = ("[%g, %g]"):format(jump / cubic_jump, error / cubic_error)
  end
  io.write((', "%d": [%s]'):format(count, table.concat(ratios, ", ")))
end
print "}"
