-- Step through Fang and Mann's fairing: watch the jumps shrink, disturb an ordinate, and stop once it has settled.
local tw = require "triweave"

local mesh = tw.grid_mesh(7, 7, { extent = { 0, 1, 0, 1 } })

print(("%5s  %-18s %9s %9s %9s"):format("round", "step", "moved", "C1 jump", "C2 jump"))
for step, surface in tw.steps(mesh, { sample = "F1", scheme = "fang-mann", rounds = 30 }) do
  local row = "%5s  %-18s %9.2e %9.2e %9.2e"
  print(row:format(step.round or "", step.name, step.moved, surface:jump(1).max, surface:jump(2).max))

  if step.round == 3 and step.name == "smooth" then
    local triangle, piece = mesh:locate(0.45, 0.55), 1
    surface:set(triangle, piece, 2, 1, 1, surface:get(triangle, piece, 2, 1, 1) + 0.05)
    print("       raised an ordinate by 0.05; the next rounds mend that")
  elseif step.round and step.name == "smooth" and step.moved < 2e-4 then
    print(("settled after %d rounds, with a curvature jump of %.2f"):format(step.round, surface:curvature_jump()))
    break
  end
end
