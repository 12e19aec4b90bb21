-- A split of one's own, with a scheme that is declared on it and never derived.
--
-- The split point lies half way between the centroid and the incentre. The data are the value and gradient at each
-- corner, and along each side a normal derivative that varies linearly, so that neighbours join C1.
local tw = require "triweave"

local halfway = tw.split {
  name = "halfway",
  points = {
    S = function(t)
      local a, b, c = tw.incentre(t)
      local mean = (a + b + c) / 3
      return a + mean, b + mean, c + mean
    end,
  },
  triangles = { { "S", "B", "C" }, { "S", "C", "A" }, { "S", "A", "B" } },
}

local solve = tw.step.triangle("solve", function(t)
  local linear = {}
  for i, side in ipairs(t.sides) do
    local P, Q, normal = side.P, side.Q, side.normal
    linear[i] = side.left:derivative((P + Q) / 2, normal) - (P.gradient + Q.gradient):dot(normal) / 2
  end
  return { free = t:ordinates(), keep = { t:interpolation(1), t:continuity(1), linear } }
end)

local scheme = tw.scheme {
  name = "halfway",
  claims = { continuity = 1, precision = 2 },
  build = function(data)
    local spline = tw.spline(data, { split = halfway, degree = 3 })
    spline:apply(solve)
    return spline
  end,
}

local mesh = tw.grid_mesh(4, 3)
print(
  ("C1 cubics on %s: dimension %d"):format(mesh, (tw.dimension(mesh, { split = halfway, degree = 3, smoothness = 1 })))
)
print(tw.check(scheme))
