-- One Bézier triangle: its net, its splits, and a neighbour that joins it smoothly.
local tw = require "triweave"

local cubic = tw.patch {
  corners = { { 0, 0 }, { 4, 0 }, { 1, 3 } },
  ordinates = { 0, 1, 0.5, 1, 3, 1.5, 0, 0.5, 1, 1 },
}
print(cubic)
print("at the centroid: value and gradient", cubic(1, 1, 1), cubic:gradient(1, 1, 1))

-- A split changes the net, and not the surface.
local panels = { { cubic, title = "whole" } }
for _, name in ipairs { "clough-tocher", "powell-sabin", "powell-sabin-12" } do
  local pieces, volume = cubic:split(name), 0
  for _, piece in ipairs(pieces) do
    volume = volume + piece:integral()
  end
  print(("%-16s %2d pieces, volume %.12g"):format(name, #pieces, volume))
  panels[#panels + 1] = { pieces, title = name }
end

-- C1 fixes the two rows of the neighbour's net that are nearest the edge; the rest is ours to choose.
local neighbour = cubic:extend(1, { 4.5, 3 }, 1):set(3, 0, 0, 1)
print(neighbour)
print("the join is C" .. cubic:smoothness(neighbour) .. "; for C2 these would have to be 0:")
for _, condition in ipairs(cubic:continuity(neighbour, 2)) do
  print(condition)
end

print("wrote " .. assert(tw.panels(panels, "patch.png", { show = "net", columns = 2 })))
