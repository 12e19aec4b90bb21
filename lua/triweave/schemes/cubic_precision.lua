-- Clough-Tocher with cross-boundary derivatives that reproduce cubics (S. Mann, as reviewed by Fang and Mann 2018).
local tw = require "triweave"

local classic = tw.schemes["clough-tocher"].steps

-- Join the two unsplit cubics C1 and as nearly C2 as they can be, then split each at its centroid.
local cross = tw.step.edge("cross derivative", function(e)
  if e.hull then
    return e.left(1, 1, 1):set(classic.centre(e.left, e:foot(e.left.corners[1])))
  end
  local whole = e:unsplit()
  whole:solve {
    free = { whole.left(1, 1, 1), whole.right(1, 1, 1) },
    keep = whole:continuity(1)[2],
    minimize = whole:continuity(2),
  }
  for side, L in ipairs(e.nets) do
    L(1, 1, 1):set((whole.nets[side](1, 1, 1) + L(0, 2, 1) + L(0, 1, 2)) / 3)
  end
end)

return tw.scheme {
  name = "cubic-precision",
  summary = "a C1 cubic that reproduces cubics away from the hull",
  claims = { continuity = 1, precision = 3, margin = 1, order_independent = true },
  steps = { cross = cross },
  build = function(data)
    local spline = tw.spline(data, { split = "clough-tocher", degree = 3 })
    spline:apply(classic.values)
    spline:apply(classic.boundary)
    spline:apply(cross)
    spline:apply(classic.smooth)
    return spline
  end,
}
