-- The C1 quartics of Fang and Mann, faired all at once: the least C2 and C3 residuals, on a tether to the cubic start.
-- Each iteration lowers that sum of squares, so it cannot diverge.
local tw = require "triweave"

local smooth = tw.schemes["clough-tocher"].steps.smooth

---C1 across a macro edge: on both sides, L(1, 3 - c, c) lies above the edge's ordinates by one slope times its height.
---@param e table
---@param L triweave.net
---@param c 1|2
---@return triweave.value base
---@return triweave.value height
local function footing(e, L, c)
  local t = e:foot(L.corners[1])
  return L(0, 4 - c, c) + t * (L(0, 3 - c, c + 1) - L(0, 4 - c, c)), 2 * L.area / (e.Q - e.P):length()
end

-- Measured from apex to apex, since a sliver alone knows its slope only to a few digits.
local slopes = tw.step.edge("slopes", function(e)
  for c = 1, 2 do
    local rise, run = 0, 0
    for _, L in ipairs(e.nets) do
      local base, height = footing(e, L, c)
      rise, run = L(1, 3 - c, c) - base - rise, height - run
    end
    e["slope" .. c] = rise / run
  end
end)

local join = tw.step.edge("join", function(e)
  for c = 1, 2 do
    for _, L in ipairs(e.nets) do
      local base, height = footing(e, L, c)
      L(1, 3 - c, c):set(base + height * e["slope" .. c])
    end
  end
end)

---A long triangle starts with large errors, and gets little `trust` so that it does not spread them. In a thin one a
---small residual is a large jump in curvature, which its `thinness` partly makes up for; with a power above 1, a
---sliver that cannot be made fair would bend its neighbours without bound.
---@param mesh triweave.mesh
---@return triweave.step
local function weigh(mesh)
  local x0, x1, y0, y1 = mesh:bounds()
  local usual_area = (x1 - x0) * (y1 - y0) / mesh.triangle_count
  return tw.step.triangle("weigh", function(t)
    local A, B, C = table.unpack(t.corners)
    local length = tw.max((A - B):length(), (B - C):length(), (C - A):length())
    t.trust = (1 + length ^ 2 / (30 * usual_area)) ^ -3
    t.thinness = tw.min(tw.max(length ^ 2 / (4 * t.area), 1), 1e6) ^ 0.75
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

---@param options { tether: number, iterations: integer }
---@return triweave.global_step
local function fair(options)
  return tw.step.global("fair", {
    edge = function(e)
      local left, right = table.unpack(e.triangles)
      local trust, thinness = tw.min(left.trust, (right or left).trust), tw.max(left.thinness, (right or left).thinness)
      return { free = { e.left(0, 2, 2), e.slope1, e.slope2 }, minimize = unfairness(e, trust * thinness, 0.1 * trust) }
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
    tolerance = 0,
    iterations = options.iterations,
  })
end

return tw.scheme {
  name = "fair-quartic",
  summary = "a C1 quartic with small jumps in curvature, faired over the whole mesh at once",
  options = { tether = 0.045, iterations = 50 },
  claims = { continuity = 1, precision = 2 },
  build = function(data, options)
    if options.tether < 0 or options.iterations < 0 then
      tw.misuse("tether and iterations cannot be negative")
    end
    local spline = tw.schemes["cubic-precision"].build(data):elevate(4)
    spline:apply(slopes)
    spline:apply(weigh(data.mesh))
    spline:apply(fair(options))
    return spline
  end,
}
