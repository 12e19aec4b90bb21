-- Control nets: a cubic patch in plan and in space, and the ordinates that one step of a scheme moves.
--   triweave examples/control_nets.lua [FILE [WIDTH]]
local tw = require "triweave"

local patch = tw.patch {
  corners = { { 0, 0 }, { 1, 0 }, { 0.5, 0.87 } },
  ordinates = { 0, 0.4, 0.5, 0.3, 1.2, 0.9, 0.1, 0.6, 0.7, 0.8 },
}

local moved, before
for step, spline in tw.steps(tw.grid_mesh(3, 3), { scheme = "kashyap", sample = "F1", rounds = 1 }) do
  if step.round then
    moved = { spline:copy(), before = before, title = "kashyap: " .. step.name }
    break
  end
  before = spline:copy()
end

local panels = { { patch, title = "A cubic patch" }, { patch, camera = { -80, 25 }, title = "Its control net" }, moved }
print(assert(tw.panels(panels, arg[1] or "control-nets.png", { size = tonumber(arg[2]) })))
