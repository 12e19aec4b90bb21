local support = require "support"
local tw = require "triweave"

local CUBIC = "x^3 - 2*x*y + y^2"

local function scene_of(path)
  return assert(require("dkjson").decode(support.read_file(path):match('application/json">(.-)</script>')))
end

describe("a page", function()
  it("answers to the mouse and the keys in Chromium", function()
    local mesh, exact = tw.grid_mesh(4, 4), { scheme = "clough-tocher", cross = "given", sample = CUBIC }
    assert(tw.interpolate(mesh, exact):plot(support.scratch "cubic.html", { formula = CUBIC .. " + x / 10" }))
    exact.outline =
      { { x = { 0, 1, 1, 0 }, y = { 0, 0, 1, 1 } }, { x = { 0.4, 0.6, 0.6, 0.4 }, y = { 0.4, 0.4, 0.6, 0.6 } } }
    assert(tw.interpolate(mesh, exact):plot(support.scratch "hole.html"))
    local levels = {}
    for level = 1, 3 do
      levels[level] = { tw.interpolate(mesh, { sample = tw.fn(level), scheme = "linear" }), title = "level " .. level }
    end
    assert(tw.panels(levels, support.scratch "steps.html", { camera = { -90, 90 } }))
    local names = { title = "</script><b>a & b</b><!--", z_label = "<i>z</i>" }
    assert(tw.fn("sin(3*x) * y"):plot(support.scratch "formula.html", names))

    local pipe = assert(io.popen("node tests/viewer/interaction.mjs " .. support.quote(support.scratch "") .. " 2>&1"))
    local report = pipe:read("a")
    assert(pipe:close(), report)
    assert.matches("pass 6", report)
  end)

  it("holds samples in place of the pieces of a large surface, within 20 MB", function()
    local path = support.scratch "large.html"
    assert(tw.interpolate(tw.grid_mesh(250, 250), { scheme = "clough-tocher", sample = "F1" }):plot(path))
    local page = support.read_file(path)
    assert.is_true(#page < 20e6)
    assert.truthy(page:find('"grid":', 1, true))
    assert.falsy(page:find('"pieces":', 1, true))
  end)

  it("has a frame for each step, and their mesh once", function()
    local path, options, count = support.scratch "kashyap.html", { scheme = "kashyap", rounds = 1 }, 0
    local status =
      support.run { "plot", "examples/hills.csv", "--scheme", "kashyap", "--set", "rounds=1", "--steps", "-o", path }
    assert.equal(0, status)
    local frames = scene_of(path).frames
    for step in tw.steps("examples/hills.csv", options) do
      count = count + 1
      assert.equal(("step %d: %s"):format(count, step.name), frames[count].title)
      assert.equal(frames[1].edges, frames[count].edges)
    end
    assert.equal(count, #frames)
    assert.not_equal(frames[1].pieces.ordinates, frames[count].pieces.ordinates)
  end)
end)

describe("surface:show", function()
  local function show(environment)
    local command = "env -u DISPLAY -u WAYLAND_DISPLAY -u BROWSER TMPDIR=%s %s %s/triweave -e 'tw.fn(1):show()'"
    local folder = support.quote(support.scratch "")
    local pipe <close> = assert(io.popen(command:format(folder, environment, support.quote(support.build))))
    return pipe:read("a")
  end

  it("prints the page's path where there is no browser", function()
    assert.matches("^<!doctype html>", support.read_file(show(""):match("^(.*%.html)\n$")))
  end)

  it("hands the page to the browser where there is one", function()
    local copy = support.scratch "opened.html"
    assert.equal("", show("BROWSER=" .. support.quote("mv %s " .. support.quote(copy))))
    assert(
      os.execute(("for i in $(seq 200); do test -e %s && exit; sleep 0.05; done; exit 1"):format(support.quote(copy)))
    )
    assert.matches("^<!doctype html>", support.read_file(copy))
  end)
end)
