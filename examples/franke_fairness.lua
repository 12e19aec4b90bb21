-- Four schemes on the same 7 x 7 samples of Franke's F1. They look alike when lit; their curvature tells them apart.
--   triweave examples/franke_fairness.lua [FILE [WIDTH]]
local tw = require "triweave"

local mesh = tw.grid_mesh(7, 7, { extent = { -0.25, 1.25, -0.25, 1.25 }, diagonal = "falling" })
local schemes = { "cubic-precision", "kashyap", "fang-mann", "fair-quartic" }

local panels = {}
for i, scheme in ipairs(schemes) do
  local surface = assert(tw.interpolate(mesh, { scheme = scheme, sample = "F1" }))
  panels[i] = { surface, title = scheme }
  panels[#schemes + i] = { surface, show = "gaussian", title = "" }
end

local options = { columns = #schemes, extent = { 0, 1, 0, 1 }, size = tonumber(arg[2]) }
print(assert(tw.panels(panels, arg[1] or "franke-fairness.png", options)))
