-- The C1 quartics of Fang and Mann, faired all at once: the least C2 and C3 residuals, on a tether to the cubic start.
-- Each iteration lowers that sum of squares, so it cannot diverge.
local tw = require "triweave"

local smooth = tw.schemes["clough-tocher"].steps.smooth

-- C1 across a macro edge gives the ordinates on its right from those on its left.
local join = tw.step.edge("join", function(e)
  local L, R = e.left, e.right
  for c = 1, 2 do
    R(1, 3 - c, c):set(e.u * L(1, 3 - c, c) + e.v * L(0, 4 - c, c) + e.w * L(0, 3 - c, c + 1))
  end
end)

---A long triangle starts with large errors, and gets little `trust` so that it does not spread them. In a thin one a
---small residual is a large jump in curvature, which its `thinness` makes up for.
---@param mesh triweave.mesh
---@return triweave.step
local function weigh(mesh)
  local x0, x1, y0, y1 = mesh:bounds()
  local usual_area = (x1 - x0) * (y1 - y0) / mesh.triangle_count
  return tw.step.triangle("weigh", function(t)
    local A, B, C = table.unpack(t.corners)
    local length = tw.max((A - B):length(), (B - C):length(), (C - A):length())
    t.trust = (1 + length ^ 2 / (40 * usual_area)) ^ -3
    t.thinness = tw.min(tw.max(length ^ 2 / (8 * t.area), 1), 1e6) ^ 1.25
  end)
end

---@param element table an edge or a triangle
---@param second triweave.value the weight of its C2 residuals
---@param third triweave.value that of its C3 residuals
---@return triweave.value[][]
local function unfairness(element, second, third)
  return {
    tw.weighted(second, tw.normalised(element:continuity(2))),
    tw.weighted(third, tw.normalised(element:continuity(3))),
  }
end

---@param options { tether: number, tolerance: number }
---@return triweave.global_step
local function fair(options)
  return tw.step.global("fair", {
    edge = function(e)
      local L, left, right = e.left, table.unpack(e.triangles)
      local trust, thinness = tw.min(left.trust, (right or left).trust), tw.max(left.thinness, (right or left).thinness)
      return { free = { L(0, 2, 2), L(1, 2, 1), L(1, 1, 2) }, minimize = unfairness(e, trust * thinness, 0.1 * trust) }
    end,
    triangle = function(t)
      local free, terms = {}, unfairness(t, 0.3 * t.trust * t.thinness, 0.1 * t.trust)
      for i, side in ipairs(t.sides) do
        free[i] = side.left(2, 1, 1)
      end
      for _, ordinate in ipairs(t:ordinates()) do
        terms[#terms + 1] = tw.weighted(options.tether ^ 2 * t.trust, tw.moved(ordinate))
      end
      return { free = free, minimize = terms }
    end,
    follow = { join, smooth },
    solver = "iterative",
    tolerance = options.tolerance,
  })
end

return tw.scheme {
  name = "fair-quartic",
  summary = "a C1 quartic with small jumps in curvature, faired over the whole mesh at once",
  options = { tether = 0.05, tolerance = 0.01 },
  claims = { continuity = 1, precision = 2, order_independent = true },
  steps = { join = join },
  build = function(data, options)
    local spline = tw.schemes["cubic-precision"].build(data):elevate(4)
    spline:apply(weigh(data.mesh))
    spline:apply(fair(options))
    return spline
  end,
}
