-- The signed errors of three Clough-Tocher schemes on Franke's F1, from exact values and gradients on a 5 x 5 grid with
-- one more ring around it (Fang and Mann 2018).
--   triweave examples/franke_errors.lua [FILE [WIDTH]]
local tw = require "triweave"

local mesh = tw.grid_mesh(7, 7, { extent = { -0.25, 1.25, -0.25, 1.25 }, diagonal = "falling" })
local square = { 0, 1, 0, 1 }

local panels = {}
for i, scheme in ipairs { "cubic-precision", "kashyap", "fang-mann" } do
  local surface = assert(tw.interpolate(mesh, { scheme = scheme, sample = "F1" }))
  local rms = surface:error("F1", { extent = square, size = { 101, 101 } }).rms
  panels[i] = { surface, title = ("%s, RMS %.4f"):format(scheme, rms) }
end

local options = { show = "error", formula = "F1", extent = square, mesh = true, size = tonumber(arg[2]) }
print(assert(tw.panels(panels, arg[1] or "franke-errors.png", options)))
