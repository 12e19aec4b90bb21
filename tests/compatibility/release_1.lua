-- A program written against release 1.0. It uses the whole public Lua API, and must run on every later release.
-- Never edit it: names that a later release adds go into a script of their own. It writes into the current folder.
local tw = require "triweave"

---Assert that the results, from the first on, are the expected numbers.
local function near(expected, ...)
  for i, value in ipairs(type(expected) == "table" and expected or { expected }) do
    local found = select(i, ...)
    local is_near = math.abs(found - value) <= 1e-7 * (1 + math.abs(value)) -- false for NaN
    if not is_near then
      error(("result %d is %.17g, not %.17g"):format(i, found, value), 2)
    end
  end
end

local function text_of(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

local function save(path, text)
  assert(assert(io.open(path, "wb")):write(text)):close()
end

-- The square [0, 2] x [0, 2] with five sites inside.
local SITES = { x = { 0, 2, 2, 0, 1, 0.5, 1.4, 1.5, 0.4 }, y = { 0, 0, 2, 2, 1.1, 0.4, 0.5, 1.6, 1.5 } }
local PLANE = { x = SITES.x, y = SITES.y, z = {} }
for i, x in ipairs(SITES.x) do
  PLANE.z[i] = 1 + 2 * x + 3 * SITES.y[i]
end

do -- Basics
  assert(tw.version:find("^%d+%.%d+%.%d+"))
  local threads, start = tw.threads(1), tw.clock()
  assert(tw.threads(threads) == 1 and tw.clock() >= start)
  near(0xE220A839 / 2 ^ 32, tw.random(0)())

  local array = tw.array { 3, 1, 0 / 0 }
  near({ 1, 3, 1 }, array:range())
  array[3] = 2
  near({ 2, 2, 0.5 }, #array:pick(tw.array { 3, 1 }), array:pick(tw.array { 3 })[1], tw.array(4, 0.5)[4])
  array:close()
  assert(not pcall(array.range, array))

  local heard = {}
  local before = tw.on_warning(function(message, kind)
    heard[kind] = message
  end)
  tw.warn("%d rows", 2)
  tw.note("weight %g", 0.5)
  tw.on_warning(before)
  assert(heard.warning == "2 rows" and heard.note == "weight 0.5")

  tw.help(tw.interpolate)
end

do -- Formulas and vectors
  local f = tw.fn "x^2 * y"
  near({ 2, 3, 4, 1 }, f(1, 2), f.degree, f:gradient(1, 2))
  near({ 4, 2, 0 }, f:hessian(1, 2))
  near({ 4, 2 }, tw.fn("x^2 + y^2"):curvature(0, 0))
  near({ 0.3257620892806842, 7 }, tw.fn("F1")(0.5, 0.5), tw.fn(7)(1, 2))
  local X, Y = tw.vector(1, 0), tw.vector(0, 1)
  local there = f:at(tw.vector(1, 2))
  near({ 2, 4, 1, 2 }, there.z, there.zx, there.gradient.y, there:hessian(X, Y))
  near(0.5, tw.fn("x * y"):ordinates({ tw.vector(0, 0), X, Y }, 2)(0, 1, 1))
  near({ 0, 1, 5 }, X:dot(Y), X:cross(Y), (3 * X - Y / 0.25):length())
  near({ 1, 3, 2, 5 }, tw.min(3, 1, 2), tw.max(3, 1, 2), tw.abs(-2), tw.if_less(1, 2, 5, 6))
  local function wave(s)
    return tw.math.sin(tw.math.pi * s)
  end
  near({ math.pi, math.pi }, tw.derivative(wave, 0), tw.fn(wave):gradient(0, 0))
  for name in ("sqrt exp log sin cos tan asin acos atan sinh cosh tanh"):gmatch("%a+") do
    near(tw.fn(name .. "(x)")(0.5, 0), tw.math[name](0.5))
  end
end

do -- Meshes
  local mesh = assert(tw.mesh(SITES))
  near({ 9, 20, 12, 0, 2, 0, 2 }, mesh.vertex_count, mesh.edge_count, mesh.triangle_count, mesh:bounds())
  local triangle, b1, b2, b3 = mesh:locate(0.7, 0.9)
  local a, b, c = mesh:triangle(triangle)
  near({ 0.7, SITES.y[mesh.rows[a]] }, b1 * mesh.x[a] + b2 * mesh.x[b] + b3 * mesh.x[c], mesh.y[a])
  local P, Q, left, right = mesh:edge((mesh:sides(triangle)))
  assert(P + Q == b + c and (left == triangle or right == triangle) and not mesh:locate(3, 3))
  near(1, tw.mesh(SITES, { triangles = { { 1, 2, 6 } } }).triangle_count)
  near(12, tw.mesh(SITES, { breaklines = { { 6, 8 } } }).triangle_count)
  near(8, tw.mesh(SITES, { max_edge = 1.9 }).triangle_count)
  near({ -2, 2, 0, 1 }, tw.grid_mesh(5, 3, { extent = { -2, 2, 0, 1 }, diagonal = "falling" }):bounds())
  near({ 0, 2, 0, 2 }, tw.remesh(mesh, 30):bounds())

  for _, gradients in ipairs { "auto", "global", "planes", "polynomial", "polyharmonic" } do
    local found = assert(tw.estimate(mesh, tw.array(PLANE.z):pick(mesh.rows), { gradients = gradients, order = 2 }))
    near({ 2, 3, 0, 0, 0 }, found.zx[1], found.zy[2], found.zxx[3], found.zxy[4], found.zyy[5])
  end
  local count, set = tw.dimension(mesh, { split = "clough-tocher", degree = 3, smoothness = 1 })
  near({ 47, 47, 3 }, count, #set, set[1].i + set[1].j + set[1].k)
end

do -- Files and the options of tw.interpolate
  assert(tw.write("plane.csv", PLANE, { columns = { "x", "y", "z" } }) and tw.write("plane.npy", PLANE))
  near({ 11, 11 }, tw.read("plane.csv").z[3], tw.read("plane.npy").values[1].z[3])
  save("odd.txt", "title\nn;e;h\n0;0;1,5\n0;1;-9\n")
  local layout = { delimiter = ";", decimal = "comma", header = true, skip = 1, encoding = "cp1251", nodata = -9 }
  layout.columns = { "e", "n", 3 }
  local odd = assert(tw.read("odd.txt", layout))
  near({ 1, 1.5, 1.5, 1 }, odd.x[2], odd.z:range())
  local absent, message = tw.read("absent.csv")
  assert(absent == nil and message:find("absent.csv"))

  near(11, tw.interpolate("plane.csv", { outside = "extend", gradients = "planes", threads = 1 })(3, 3))
  near(6, tw.interpolate(PLANE, { min = 0, max = "20 + x", duplicates = "error", rescale = true })(1, 1))
  near({ 26 / 3, 2 }, tw.interpolate(PLANE, { outline = { { x = { 0, 2, 0 }, y = { 0, 0, 2 } } } }):integral())
  near(6, tw.interpolate(PLANE, { scheme = "kashyap", set = { rounds = 1 }, max_edge = 1.9 })(1, 1))
  local names = {}
  for step, surface in tw.steps(PLANE, { scheme = "clough-tocher" }) do
    names[#names + 1] = step.name
    near({ 0, 6 }, step.moved, surface(1, 1))
  end
  assert(names[#names] == "smooth")
end

do -- The shipped schemes, each with all its options, and the parts that it offers
  local SCHEMES = {
    { "linear", {}, "values" },
    { "incentre-quartic", {}, "edges inside" },
    {
      "clough-tocher",
      { cross = "given", derivative = "1 + 2*x + 3*y" },
      "values boundary cross smooth towards centre",
    },
    { "cubic-precision", {}, "cross" },
    { "kashyap", { rounds = 1 }, "exterior interior" },
    { "fang-mann", { rounds = 1, fairing = "exterior" }, "fair_edge exterior" },
    { "fair-quartic", { tether = 0.1, iterations = 5 }, "" },
    { "powell-sabin", {}, "solve" },
    { "range-restricted", { split = "centroid" }, "" },
    { "side-vertex", { operator = "Dbar", boundary = "nine" }, "" },
    { "rational-c2", { variant = "condensed", rule = "knot1", knots = "1/4,3/4", operator = "blend" }, "" },
    { "smoothing", { weight = 0.1, vertices = 9, aspect = 10 }, "" },
  }
  for _, case in ipairs(SCHEMES) do
    near(5.1, assert(tw.interpolate(PLANE, { scheme = case[1], set = case[2] }))(0.7, 0.9))
    for name in case[3]:gmatch("%S+") do
      assert(tw.schemes[case[1]].steps[name], name)
    end
  end
  local function square(t)
    return t ^ 2
  end
  local function hermite(t)
    return t ^ 2 * (3 - 2 * t), t ^ 2 * (t - 1)
  end
  for _, set in ipairs { { operator = "A_star", blend = square }, { weights = square, hermite = hermite } } do
    near(5.1, assert(tw.interpolate(PLANE, { scheme = "side-vertex", set = set }))(0.7, 0.9))
  end
  local verdict = tw.check("linear", { seed = 2 })
  assert(verdict.passed and verdict.continuity.holds and verdict.precision.measured == 1)
  local comparison =
    assert(tw.compare(PLANE, { schemes = { "linear", { "kashyap", rounds = 1 } }, folds = 2, seed = 2 }))
  near({ 0, 0, 0, 0 }, comparison.linear.rms, comparison[2].max, comparison[2].curvature_jump, comparison[1].overshoot)
  assert(comparison.linear.seconds >= 0 and comparison:csv():find("\nlinear,"))
end

do -- Surfaces
  local bowl = assert(tw.interpolate(SITES, { sample = "x^2 + y^2", scheme = "clough-tocher" }))
  near({ 2, 4, 0, 2, 0, 2 }, bowl(1, 1), bowl({ 1, 2 }, { 1, 0 })[2], bowl:bounds())
  assert(bowl(3, 3) ~= bowl(3, 3))
  near({ 32 / 3, 4 }, bowl:integral())
  near({ 2 / 3, 1 }, bowl:integral { extent = { 0, 1, 0, 1 } })
  local range, fault = bowl:range(), bowl:error("x^2 + y^2 + 1", { size = 3 })
  near({ 0, 8, 0, 2, 1, 1, 9 }, range.min, range.max, range.min_x, range.max_y, fault.rms, fault.max, fault.count)
  near(2, bowl:error(0, { at = { x = { 1 }, y = { 1 } } }).max)
  near({ 0, 0, 0, 0 }, bowl:jump(1).max, bowl:jump(2).inner.rms, bowl:jump(2).macro.max, bowl:curvature_jump())
  local grid = bowl:grid { size = { 3, 2 }, extent = { 0, 2, 0, 1 }, quantity = "slope" }
  near({ 3, 2, 2, 1, 2 }, grid.nx, grid.ny, grid.x[3], grid.y[2], grid.z[4])
  local line = bowl:contours({ 1 }, { tolerance = 1e-3 })[1]
  near({ 1, 1 }, line.level, line.x[2] ^ 2 + line.y[2] ^ 2)
  assert(not line.closed)

  assert(bowl:save("bowl.tws"))
  assert(tw.load("bowl.tws")(0.7, 0.9) == bowl(0.7, 0.9))
  assert(bowl:write_grid("bowl.txt", { cell = 1, format = "csv" }))
  near({ 0, 8 }, tw.read("bowl.txt").z:range())
  assert(bowl:write_grid("bowl.tif", { size = 3, nodata = -1, epsg = 32632 }) and text_of("bowl.tif"):find("^II"))
  assert(bowl:export("bowl.ply", { density = 2 }) and text_of("bowl.ply"):find("^ply"))

  local map =
    { show = "height", drape = false, extent = { 0, 2, 0, 1 }, range = { 0, 8 }, palette = "grey", levels = 4 }
  map.mesh, map.sites, map.marks, map.size = true, true, { x = { 1 }, y = { 1 } }, { 300, 200 }
  map.title, map.x_label, map.y_label, map.z_label = "bowl", "east", "north", "up"
  assert(text_of(tw.plot(bowl, "map.svg", map)):find("north"))
  local view = { camera = { 30, 40 }, z_range = { 0, 6 }, exaggeration = 0.5, min = 0, max = false, size = 200 }
  assert(text_of(bowl:plot("view.png", view)):find("^\x89PNG"))
  local panels = {
    { bowl, show = "error", formula = "x" },
    { bowl, show = "jumps", order = 2 },
    { bowl, show = "net", before = bowl:copy(), triangle = 1, labels = true },
  }
  assert(text_of(tw.panels(panels, "panels.pdf", { columns = 3, size = 600 })):find("^%%PDF"))
  local series = { x = { 1, 2 }, y = { 1, 8 }, name = "cubic" }
  assert(text_of(tw.line_plot(series, "line.svg", { log = "xy", slopes = { 3 } })):find("cubic"))
  assert(text_of(bowl:show()):find("<canvas"))
end

do -- Patches: p is x + 2 x y + y^2
  local p = tw.patch { 0, 0.5, 0, 1, 1.5, 1 }
  near({ 2, 1, 4, 4, 3, 4 }, p.degree, p.dimension, p(1, 1), p { -1, 1, 1 }, p:gradient(1, 1))
  near({ 0, 2, 2 }, p:hessian(1, 1))
  near({ 0, 2, 1 }, table.unpack(p:power()[3]))
  near(4, tw.patch({ power = p:power(), corners = { { 0, 0 }, { 4, 0 }, { 1, 3 } } })(1, 1))
  near({ 1.5, 1.5, 1.5, 1 / 3 }, p:get(0, 1, 1), p:ordinates()[5], p:blossom({ 0, 1, 0 }, { 0, 0, 1 }), p:integral())
  near({ 3, 4, 4 }, p:derivative { 1, 0 }(1, 1), p:elevate(4)(1, 1), p:restrict { { 0, 0 }, { 2, 0 }, { 0, 2 } }(1, 1))
  near({ 15.5, 4 }, (p * p - p ^ 2 / 2 + 7.5)(1, 1), p:casteljau(1, 1)[#p:casteljau(1, 1)]:get(0, 0, 0))
  near({ 3, 6, 4 }, #p:subdivide(1, 1, 1), #p:split "powell-sabin", p:split("clough-tocher")[2](1, 1))
  near({ -0.5 ^ 0.5, 0, 0.5 ^ 0.5 }, table.unpack(p:normal(0, 0)))
  near(-1, p:curvature(0, 0))
  local curve = p:edge(1)
  near({ 2, 1.25, 1.5, 1 }, curve.degree, curve(0.5), curve:ordinates()[2], curve:derivative()(0))
  local beyond = p:extend(1, { 1, 1 }, 1)
  near({ 1, 0, 2 }, p:smoothness(beyond), p:continuity(beyond, 1)[1].residual, #p:continuity(beyond, 1))
  assert(p:smoothness(beyond:set(2, 0, 0, 4)) == math.huge)
  near({ 6, 15 }, #p:net(), #p:tessellate(4))
  assert(p:export("patch.obj", { density = 2 }) and text_of("patch.obj"):find("\nf "))
  assert(text_of(p:plot("patch.svg", { show = "net", size = 200 })):find("<svg"))
  local points = tw.patch { { 0, 0, 1 }, { 1, 0, 2 }, { 0, 1, 3 } }
  near({ 2, 5, -2 }, points:coordinate(3)(1, 0), points:dot(points)(1, 0), points:cross({ 0, 1, 0 })(1, 0)[1])
end

do -- Splits, splines, steps and schemes of one's own
  for name in ("none clough-tocher clough-tocher-incentre powell-sabin powell-sabin-12 fan"):gmatch("%S+") do
    assert(#tw.splits[name].triangles == #tw.split(name).triangles)
  end
  local a, b, c = tw.incentre { corners = { tw.vector(0, 0), tw.vector(4, 0), tw.vector(0, 3) } }
  near({ 3 / 5, 4 / 5 }, b / a, c / a)
  local split = tw.split {
    name = "mine",
    points = { S = tw.incentre },
    triangles = { { "S", "B", "C" }, { "S", "C", "A" }, { "S", "A", "B" } },
  }
  local cubic = tw.step.triangle("cubic", function(t)
    t:require(t.area, "the area is %g", t.area)
    local keep = { t:interpolation(1), t:continuity(1) }
    for _, side in ipairs(t.sides) do
      local middle = (side.P + side.Q) / 2
      keep[#keep + 1] = side.left:derivative(middle, side.normal)
        - (side.P.gradient + side.Q.gradient):dot(side.normal) / 2
    end
    t:solve { free = t:ordinates(), keep = keep }
  end)
  local scheme = tw.scheme {
    name = "mine",
    summary = "declared cubics",
    options = { mood = "good" },
    choices = { mood = { "good", "bad" } },
    claims = { continuity = 1, precision = 2 },
    steps = { cubic = cubic },
    build = function(data, options)
      if options.mood == "bad" then
        tw.fail("row %d is wrong", 7)
      end
      local spline = tw.spline(data, { split = split, degree = 3 })
      spline:apply(cubic)
      return spline
    end,
  }
  assert(select(2, tw.interpolate(PLANE, { scheme = scheme, mood = "bad" })):find("row 7 is wrong"))
  assert(select(2, pcall(tw.misuse, "rounds cannot be %d", -1)):find("rounds cannot be -1", 1, true))
  local spline = assert(tw.interpolate(SITES, { scheme = scheme, sample = "x^2 + y^2" }))
  near({ 1.3, 1.3, 3, 3 }, spline(0.7, 0.9), spline:elevate(4)(0.7, 0.9), spline.degree, #spline.template.triangles)
  near(spline:get(1, 2, 1, 1, 1), spline:patch(1, 2):get(1, 1, 1))

  local function total(kind, name)
    local sum = 0
    for _, value in ipairs(spline:field(kind, name)) do
      sum = sum + value
    end
    return sum
  end
  spline:set_field("vertex", "share", tw.array(spline.mesh.vertex_count, 1 / 3))
  spline:apply(tw.step.vertex("vertices", function(v)
    local function area(t)
      return t.area
    end
    v.room, v.spread = v.share * v:sum(area), tw.if_less(v:max(area), v:min(area), 1, 0)
    v.label = v.row + v.ordinate - v.z + v:hessian(tw.vector(1, 0), tw.vector(0, 1))
  end))
  near({ 4, 0, 45 }, total("vertex", "room"), total("vertex", "spread"), total("vertex", "label"))
  spline:apply(tw.step.edge("edges", function(e)
    e.sides = #e.nets + #e.triangles + #e.segments + e:unsplit():foot(e.Q)
    e.kink = e.hull and 0 or tw.normalised(e:continuity(2))[1] + e.u + e.v + e.w
  end))
  near({ 112, 16 }, total("edge", "sides"), total("edge", "kink"))
  spline:apply(tw.step.triangle("triangles", function(t)
    t.energy = 0
    for _, term in ipairs(tw.weighted(2, tw.thin_plate(t))) do
      t.energy = t.energy + term ^ 2
    end
    t.count = #t.edges + #t.pieces + t.sides[1].sign ^ 2 + t:by_row(1, 1, 1, 1) + #t.weights.S
    t.apex = t.pieces[1]:value(t.points.S) - t:ordinate { S = 3 }
  end))
  near({ 64, 132, 0 }, total("triangle", "energy"), total("triangle", "count"), total("triangle", "apex"))

  local spoilt = spline:copy()
  spoilt:set(1, 1, 3, 0, 0, spline:get(1, 1, 3, 0, 0) + 1)
  local mend = tw.step.triangle("mend", function(t)
    local S = t:ordinate { S = 3 }
    return { free = { S }, keep = t:continuity(1), minimize = tw.moved(S) }
  end)
  local report = spoilt:apply(mend)
  assert(report.name == "mend")
  near(1, report.moved)
  spoilt:iterate(2, function()
    spoilt:apply(mend)
  end)
  assert(not spoilt.diverged and #spoilt.history == 2)

  local flat = tw.spline(PLANE, { degree = 1 })
  flat:apply(tw.step.vertex("zero", function(v)
    v.ordinate:set(0)
  end))
  report = flat:apply(tw.step.global("fit", {
    vertex = function(v)
      return { free = { v.ordinate } }
    end,
    point = function(p)
      return { minimize = p.value - p.z }
    end,
    points = PLANE,
    weight = 1,
    solver = "direct",
    tolerance = 1e-10,
    iterations = 10,
  }))
  assert(report.converged and report.unknowns == 9 and report.outside == 0)
  near({ 5.1, 5.1 }, flat(0.7, 0.9), flat:split("powell-sabin")(0.7, 0.9))

  local blend = tw.blend(PLANE, function(t, weights)
    return weights[1] * t.corners[1].z + weights[2] * t.corners[2].z + weights[3] * t.corners[3].z
  end)
  near({ 5.1, 2, 3 }, blend(0.7, 0.9), blend:gradient(0.7, 0.9))
end
