local cases = require "tests.estimate.cases"
local tw = require "triweave"

describe("the global estimator", function()
  -- How far one exact relaxation of the network's equations would move a gradient, over the largest gradient.
  local function distance_from_solution(mesh, z, found)
    local sums, worst, steepest = {}, 0, 0
    for v = 1, mesh.vertex_count do
      sums[v] = { 0, 0, 0, 0, 0 }
      steepest = math.max(steepest, math.abs(found.zx[v]), math.abs(found.zy[v]))
    end
    local function add(i, j)
      local x, y, s = mesh.x[j] - mesh.x[i], mesh.y[j] - mesh.y[i], sums[i]
      local weight = (x * x + y * y) ^ -1.5
      local misfit = x * (2 * found.zx[i] + found.zx[j]) + y * (2 * found.zy[i] + found.zy[j]) - 3 * (z[j] - z[i])
      for k, term in ipairs { x * x, x * y, y * y, x * misfit, y * misfit } do
        s[k] = s[k] + weight * term
      end
    end
    for e = 1, mesh.edge_count do
      local p, q = mesh:edge(e)
      add(p, q)
      add(q, p)
    end
    for _, s in ipairs(sums) do
      local move = math.abs(s[3] * s[4] - s[2] * s[5]) + math.abs(s[1] * s[5] - s[2] * s[4])
      worst = math.max(worst, move / (2 * (s[1] * s[3] - s[2] ^ 2)))
    end
    return worst / steepest
  end

  it("solves the equations of the minimum-norm network", function()
    local parabola = cases.mesh(300, function(i)
      return i / 300, (i / 300) ^ 2
    end)
    for _, mesh in ipairs { cases.random_mesh(30, 1), cases.random_mesh(9000, 2), parabola } do
      local z = cases.sample(mesh, cases.wave)
      assert.near(0, distance_from_solution(mesh, z, tw.estimate(mesh, z, { gradients = "global" })), 1e-6)
    end
  end)
end)
