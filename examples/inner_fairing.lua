-- A variant of Fang and Mann's scheme that also fairs inside each macro-triangle.
--
-- After the edges, each triangle moves its three L(2,1,1), and with them the ordinates that C1 ties to them, so that
-- the C3 residuals across its inner edges are least. That leaves the first row beside each edge alone, so C1 holds.
local tw = require "triweave"

local fair_edge = tw.schemes["fang-mann"].steps.fair_edge
local smooth = tw.schemes["clough-tocher"].steps.smooth

local fair_inside = tw.step.triangle("fair inside", function(t)
  local free = { t:ordinate { S = 4 } }
  for _, L in ipairs(t.pieces) do
    free[#free + 1] = { L(2, 1, 1), L(3, 1, 0) }
  end
  return { free = free, keep = t:continuity(1), minimize = t:continuity(3) }
end)

local variant = tw.scheme {
  name = "fang-mann, faired inside",
  options = { rounds = 10 },
  claims = { continuity = 1, precision = 2 },
  build = function(data, options)
    local spline = tw.schemes["cubic-precision"].build(data):elevate(4)
    return spline:iterate(options.rounds, function()
      spline:apply(fair_edge)
      spline:apply(smooth)
      spline:apply(fair_inside)
    end)
  end,
}

local franke = tw.fn "F1"
local mesh = tw.grid_mesh(7, 7, { extent = { -1 / 4, 5 / 4, -1 / 4, 5 / 4 }, diagonal = "falling" })

print(("%-26s %9s %9s %9s %9s"):format("scheme", "RMS error", "C1 jump", "J", "C3 jump"))
for _, scheme in ipairs { tw.schemes["fang-mann"], variant } do
  local surface = assert(tw.interpolate(mesh, { sample = franke, scheme = scheme }))
  local rms = surface:error(franke, { size = { 101, 101 }, extent = { 0, 1, 0, 1 } }).rms
  local row = "%-26s %9.6f %9.1e %9.2f %9.1f"
  print(row:format(scheme.name, rms, surface:jump(1).max, surface:curvature_jump(), surface:jump(3).rms))
end
