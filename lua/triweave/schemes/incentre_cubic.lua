-- The Clough-Tocher cubic with two changes that make it fit for any sites.
--
-- Triangles are split at their incentres. The foot of an incentre lies within each edge, where a centroid's can lie
-- thousands of edge lengths away and magnify whatever happens across a tiny gap. And the derivative across each
-- edge's midpoint comes from the gradients and Hessians at its ends, so that cubics are reproduced up to the hull.
local tw = require "triweave"

local classic = tw.schemes["clough-tocher"].steps

local split = tw.split {
  name = "clough-tocher at the incentre",
  points = { S = tw.incentre },
  triangles = { { "S", "B", "C" }, { "S", "C", "A" }, { "S", "A", "B" } },
}

local cross = tw.step.edge("cross derivative", function(e)
  local P, Q, n = e.P, e.Q, e.normal
  local middle = (P.gradient + Q.gradient):dot(n) / 2 + (P:hessian(n, Q - P) - Q:hessian(n, Q - P)) / 8
  for _, L in ipairs(e.nets) do
    local height = 2 * L.area / (Q - P):length()
    L(1, 1, 1):set(classic.centre(L, e:foot(L.corners[1]), middle * height))
  end
end)

return tw.scheme {
  name = "incentre-cubic",
  summary = "a C1 cubic that reproduces cubics, and stays calm on surveys and in slivers",
  claims = { continuity = 1, precision = 3, convergence = 4, order_independent = true },
  steps = { cross = cross },
  build = function(data)
    local _ = data.zxx -- asked for first, because one estimate then gives both orders
    local spline = tw.spline(data, { split = split, degree = 3 })
    spline:apply(classic.values)
    spline:apply(classic.boundary)
    spline:apply(cross)
    spline:apply(classic.smooth)
    return spline
  end,
}
