local support = require "support"
local tw = require "triweave"

local classic = tw.schemes["clough-tocher"].steps

local function start(count, scheme)
  local options = { scheme = scheme or "clough-tocher", sample = "F1" }
  return assert(tw.interpolate(support.random_sites(count, 3), options))
end

local probes = support.random_sites(300, 99)

local function distance(a, b)
  local one, other, most, inside = a(probes.x, probes.y), b(probes.x, probes.y), 0, 0
  for i = 1, #one do
    if one[i] == one[i] then
      most, inside = math.max(most, math.abs(one[i] - other[i])), inside + 1
    end
  end
  assert.is_true(inside > 100)
  return most
end

local function energy(spline)
  local copy, total = spline:copy(), 0
  copy:apply(tw.step.triangle("energy", function(t)
    t.energy = 0
    for _, term in ipairs(tw.thin_plate(t)) do
      t.energy = t.energy + term ^ 2
    end
  end))
  for _, part in ipairs(copy:field("triangle", "energy")) do
    total = total + part
  end
  return total
end

local function plate(t)
  return { minimize = tw.thin_plate(t) }
end

local join = tw.step.edge("join", function(e)
  return { free = e.right(1, 1, 1), keep = e:continuity(1) }
end)

local function least_energy(options)
  options.edge = function(e)
    return { free = e.left(1, 1, 1) }
  end
  options.triangle, options.follow = plate, { join, classic.smooth }
  return tw.step.global("least energy", options)
end

local function failure(spline, declaration)
  local ok, caught = pcall(spline.apply, spline, tw.step.global("trial", declaration))
  assert.is_false(ok)
  return tostring(caught)
end

describe("terms", function()
  it("give the thin-plate energy of a polynomial at any degree", function()
    -- zxx = 6x, zxy = 2y, zyy = 2x, so the integral of 40 x^2 + 8 y^2 over the unit square.
    local options = { scheme = "clough-tocher", cross = "given", sample = "x^3 + x*y^2" }
    local cubic = assert(tw.interpolate(tw.grid_mesh(3, 4), options))
    assert.near(16, energy(cubic), 1e-10)
    assert.near(16, energy(cubic:elevate(5)), 1e-9)
  end)

  it("normalise by the coefficients of the ordinates", function()
    local spline = start(10)
    spline:apply(tw.step.vertex("scaled", function(v)
      v.scaled = tw.normalised(-7 * v.ordinate + 14)[1] - (2 - v.ordinate)
    end))
    local least, greatest = spline:field("vertex", "scaled"):range()
    assert.near(0, math.max(-least, greatest), 1e-14)
  end)
end)

describe("a global step", function()
  it("finds one minimum by either solver, and by conditions or steps that follow", function()
    local direct, iterative, kept = start(60), start(60), start(60)
    local before = energy(direct)
    assert.is_true(direct:apply(least_energy { solver = "direct" }).iterations <= 3)
    assert.is_true(iterative:apply(least_energy { solver = "iterative", tolerance = 1e-11 }).converged)
    local report = kept:apply(tw.step.global("kept", {
      edge = function(e)
        return { keep = e:continuity(1) }
      end,
      triangle = function(t)
        local free = { t:ordinate { S = 3 } }
        for _, side in ipairs(t.sides) do
          table.insert(free, { side.left(1, 1, 1), side.left(2, 1, 0) })
        end
        return { free = free, keep = t:continuity(1), minimize = tw.thin_plate(t) }
      end,
    }))
    assert.is_true(report.converged and not report.undetermined)
    assert.is_true(energy(direct) < before)
    assert.near(0, distance(direct, iterative), 1e-8)
    assert.near(0, distance(direct, kept), 1e-7)
    assert.near(0, kept:jump(1).max, 1e-8)
  end)

  it("builds the minimal-energy interpolant from nothing but redundant conditions", function()
    local data = support.random_sites(40, 5)
    data.z = tw.fn "F1"(data.x, data.y)
    local spline = tw.spline(data, { split = "clough-tocher", degree = 3 })
    spline:apply(tw.step.global("all", {
      edge = function(e)
        return { keep = e:continuity(1) }
      end,
      triangle = function(t)
        return { free = t:ordinates(), keep = { t:interpolation(0), t:continuity(1) }, minimize = tw.thin_plate(t) }
      end,
    }))
    assert.near(0, distance(spline, tw.interpolate(data, { scheme = "smoothing", weight = 0, aspect = 1e9 })), 1e-6)
  end)

  it("fits values and gradients at points, and counts those outside", function()
    local points = support.random_sites(400, 8)
    local formula = tw.fn "x^2 - x*y + 3"
    points.x[1] = 7
    points.zx, points.zy = formula:gradient(points.x, points.y)
    points.z = formula(points.x, points.y)
    local spline = tw.spline({ x = { 0, 1, 0, 1 }, y = { 0, 0, 1, 1 }, z = { 0, 0, 0, 0 } }, {
      split = "powell-sabin",
      degree = 2,
    })
    local report = spline:apply(tw.step.global("fit", {
      triangle = function(t)
        return { free = t:ordinates() }
      end,
      point = function(p)
        return { minimize = { p.value - p.z, p.gradient.x - p.zx, p.gradient.y - p.zy } }
      end,
      points = points,
    }))
    assert.equal(1, report.outside)
    assert.near(0, distance(spline, formula), 1e-12)
  end)

  it("weighs movement against other terms", function()
    local spline = start(20, "linear")
    local before = spline:copy()
    spline:apply(tw.step.global("half way", {
      vertex = function(v)
        return { free = v.ordinate, minimize = { v.ordinate, tw.weighted(3, tw.moved(v.ordinate)) } }
      end,
    }))
    assert.near(0.75 * before(0.5, 0.5), spline(0.5, 0.5), 1e-14)
  end)

  it("shows each iteration, with no effect on the result", function()
    local watched, unwatched, reports = start(60), start(60), {}
    watched.data.watch = function(report, spline)
      if report.name == "least energy" then
        assert.near(0, spline:jump(1).max, 1e-9)
        reports[#reports + 1] = { iteration = report.iteration, energy = energy(spline) }
      end
    end
    watched:apply(least_energy { solver = "iterative", tolerance = 1e-3 })
    local report = unwatched:apply(least_energy { solver = "iterative", tolerance = 1e-3 })
    assert.equal(report.iterations + 1, #reports)
    for i = 2, report.iterations do
      assert.equal(i, reports[i].iteration)
      assert.is_true(reports[i].energy < reports[i - 1].energy)
    end
    assert.equal(0, distance(watched, unwatched))
  end)

  it("turns to a factorisation when the iterations are slow", function()
    local spline = assert(tw.interpolate(tw.grid_mesh(6000, 2), { scheme = "linear", sample = "x" }))
    local report = spline:apply(tw.step.global("membrane", {
      vertex = function(v)
        return { free = v.ordinate, minimize = tw.weighted(tw.if_less(0, v.x, 0, 1), v.ordinate - 3) }
      end,
      edge = function(e)
        return { minimize = e.P.ordinate - e.Q.ordinate }
      end,
    }))
    assert.is_true(report.converged and report.iterations > 60 and report.iterations < 400)
    assert.near(3, spline(1, 0.5), 1e-9)
  end)

  it("warns when it does not converge", function()
    local spline = start(60)
    local messages, report =
      support.warnings(spline.apply, spline, least_energy { solver = "iterative", iterations = 2 })
    assert.is_false(report.converged)
    assert.matches("not converged after 2 iterations", messages[1])
    local budget = least_energy { solver = "iterative", iterations = 2, tolerance = 0 }
    assert.same({}, (support.warnings(spline.apply, spline, budget)))
  end)

  it("warns when the terms leave something open", function()
    local spline = start(30, "linear")
    local step = tw.step.global("level", {
      edge = function(e)
        return { free = { e.P.ordinate, e.Q.ordinate }, minimize = e.P.ordinate - e.Q.ordinate }
      end,
    })
    local messages, report = support.warnings(spline.apply, spline, step)
    assert.is_true(report.undetermined)
    assert.matches("many solutions", messages[1])
    assert.near(spline(0.4, 0.4), spline(0.6, 0.5), 1e-9)
  end)

  it("explains what has no answer, and leaves the spline as it was", function()
    local spline = start(20, "linear")
    local before = spline:copy()
    local function stating(statement)
      return failure(spline, {
        vertex = function(v)
          return statement(v, v.ordinate)
        end,
      })
    end
    for pattern, statement in pairs {
      ["contradict each other"] = function(_, b)
        return { free = b, keep = { b - 1, b - 2 } }
      end,
      ["not finite at the site in row"] = function(v, b)
        return { free = b, minimize = tw.weighted(v.x - 0.5, b) }
      end,
      ["entry 1 of 'minimize' is not linear"] = function(_, b)
        return { free = b, minimize = b * b }
      end,
      ["entry 2 of 'free' is not an ordinate"] = function(v, b)
        return { free = { b, v.x } }
      end,
      ["nothing is free"] = function(_, b)
        return { minimize = b }
      end,
      ["but no 'minimise'"] = function(_, b)
        return { free = b, minimise = b }
      end,
      ["may not set"] = function(_, b)
        b:set(1)
      end,
    } do
      assert.matches(pattern, stating(statement), 1, true)
      assert.equal(0, distance(spline, before))
    end
  end)

  it("checks its declaration", function()
    for _, declaration in ipairs {
      { edges = print },
      { weight = -1 },
      { weight = "often" },
      { tolerance = -1 },
      { follow = join },
      { follow = { print } },
    } do
      assert.error_matches(function()
        tw.step.global("bad", declaration)
      end, "bad argument #2 to 'global'")
    end
  end)
end)
