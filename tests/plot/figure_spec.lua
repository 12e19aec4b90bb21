local core = require "triweave.core"
local picture = require "support.picture"
local support = require "support"
local tw = require "triweave"

describe("a picture's file", function()
  local slope = tw.fn "x"

  it("has the format and the size asked for", function()
    local png = support.read_file(assert(slope:plot(support.scratch "size.PNG", { size = { 321, 123 } })))
    assert.same({ "PNG", 321, 123 }, { png:sub(2, 4), (">I4"):unpack(png, 17), ((">I4"):unpack(png, 21)) })
    assert.matches("^%%PDF.*%%%%EOF", support.read_file(assert(slope:plot(support.scratch "a.pdf", { size = 200 }))))
  end)

  it("may have any proportions", function()
    assert(slope:plot(support.scratch "strip.png", { show = "height", size = { 3000, 16 } }))
    assert(slope:plot(support.scratch "strip.svg", { size = { 16, 3000 } }))
  end)

  it("keeps names as text in SVG, whatever they hold", function()
    local options = { title = "a < b & </text>", z_label = "Zn µg\0\255", size = 200 }
    local svg = support.read_file(assert(slope:plot(support.scratch "names.svg", options)))
    assert.matches(">a &lt; b &amp; &lt;/text&gt;</text>", svg, 1, true)
    assert.matches(">Zn µg \u{FFFD}</text>", svg, 1, true)
    assert.truthy(slope:plot(support.scratch "names.png", options))
  end)

  it("is the same for any number of threads", function()
    local hills, files = tw.interpolate "examples/hills.csv", {}
    for i, count in ipairs { 1, 3 } do
      local before = tw.threads(count)
      files[i] = support.read_file(assert(hills:plot(support.scratch "threads.png", { size = 300, mesh = true })))
      tw.threads(before)
    end
    assert.is_true(files[1] == files[2])
  end)

  it("stays as it was when the picture fails", function()
    local path = support.scratch("kept.png", "earlier")
    assert.matches("has no value", select(2, tw.fn("sqrt(-1 - x)"):plot(path)))
    assert.equal("earlier", support.read_file(path))
    assert.matches("missing/a.png", select(2, slope:plot(support.scratch "missing/a.png")), 1, true)
  end)

  it("survives the failure of any allocation", function()
    local surface = tw.interpolate(tw.grid_mesh(2, 2), { sample = "x * y", scheme = "clough-tocher" })
    local options = { show = "net", drape = true, min = tw.fn(0.2), size = 60 }
    local path = assert(surface:plot(support.scratch "memory.svg", options))
    for nth = 1, math.huge, 3 do
      core.fail_allocation(nth)
      local ok, result = pcall(surface.plot, surface, path, options)
      if core.fail_allocation(0) > 0 then
        assert.equal(path, result)
        break
      end
      assert.is_true(ok and result == path or result == "not enough memory", tostring(result))
    end
  end)

  it("is refused for options that make no sense", function()
    for cause, options in pairs {
      ["unknown option 'colour'"] = { colour = 1 },
      ["option 'show' is one of"] = { show = "pretty" },
      ["option 'size' needs"] = { size = { 1e9, 1 } },
      ["option 'extent' needs"] = { extent = { 0, 0, 0, 1 } },
      ["option 'range' needs"] = { range = { 0, 0 / 0 } },
      ["option 'camera' needs"] = { camera = { 0, 100 } },
      ["option 'marks' needs"] = { marks = { x = { 1, 2 }, y = { 1 } } },
      ["needs a formula"] = { show = "error" },
      ["no triangle 3"] = { triangle = 3 },
    } do
      assert.matches(cause, select(2, pcall(tw.plot, slope, support.scratch "bad.png", options)), 1, true)
    end
    assert.matches("must end in", select(2, pcall(tw.plot, slope, "a.gif")))
    assert.matches("surface or patch expected", select(2, pcall(tw.plot, {}, "a.png")))
  end)
end)

describe("panels", function()
  it("share one scale and one bar", function()
    local both = picture.of(function(path)
      return tw.panels({ tw.fn "x", tw.fn "4 * x" }, path, { show = "height", levels = 0, size = 700 })
    end)
    local _, labels = both:axis("start", "y", "x")
    assert.is_true(labels[#labels].value >= 3)
    assert.is_true(picture.distance(both:bar(0.9), both:at(0.9, 0.5)) <= 5)
    assert.equal(1, select(2, both.svg:gsub("<linearGradient", "")))
  end)
end)

describe("a line plot", function()
  it("puts each point at its place, with a legend", function()
    local series = { { x = { 1, 2, 3 }, y = { 10, 40, 20 }, name = "first" }, { y = { 30, 0 / 0, 35 } } }
    local plot = picture.of(function(path)
      return tw.line_plot(series, path, { size = 800 })
    end)
    assert.equal(0x1F63A8, plot:at(2, 40))
    assert.equal(0xD45A12, plot:at(3, 35))
    assert.equal(0xFFFFFF, plot:at(2.1, 32.75))
    assert.is_true(plot:has "first")
  end)

  it("makes a power law straight on logarithmic axes, and says what it leaves out", function()
    local series = { x = { 0, 1e-2, 1e2 }, y = { 0, 1e-4, 1e4 } }
    local messages, plot = support.warnings(picture.of, function(path)
      return tw.line_plot(series, path, { log = "xy", slopes = { 2 }, size = 1200 })
    end)
    local middle = {}
    for _, text in ipairs(plot.texts) do
      middle[text.anchor] = text.text == "10⁰" and text or middle[text.anchor]
    end
    assert.is_true(picture.distance(0x1F63A8, plot:pixel(middle.middle.x, middle["end"].y)) < 10)
    assert.is_true(plot:has "slope 2")
    assert.matches("1 of the points", messages[1])
  end)

  it("needs columns of one length, and something to draw", function()
    local path = support.scratch "none.svg"
    assert.matches("1 of x and 2 of y", select(2, pcall(tw.line_plot, { x = { 1 }, y = { 1, 2 } }, path)))
    assert.same({ nil, "there is no point to draw" }, { tw.line_plot({ y = {} }, path) })
  end)
end)

describe("triweave plot", function()
  local function texts(...)
    local path = support.scratch "command.svg"
    local status, _, complaint = support.run { "plot", "-o", path, "--size", "300", ... }
    assert.equal(0, status, complaint)
    return support.read_file(path)
  end

  it("makes panels of views, schemes and value columns", function()
    local svg = texts("examples/hills.csv", "--show", "height,mean", "--schemes", "linear,clough-tocher")
    assert.equal(4, select(2, svg:gsub("<image ", "")))
    assert.matches(">linear<", svg)
    local file = support.scratch("two.csv", "x,y,Zn,Cu <ppm>\n0,0,1,2\n1,0,2,3\n0,1,3,5\n")
    svg = texts(file, "--columns", "x,y,Zn,Cu <ppm>", "--camera", "-30,20")
    assert.matches(">Zn<.*>Cu &lt;ppm&gt;<", svg)
  end)

  it("shows the error against the sampled formula, and what a step moved", function()
    assert.matches("Error against F1", texts("examples/hills.csv", "--sample", "F1", "--show", "error"))
    assert.matches(
      "moved, by",
      texts("examples/hills.csv", "--scheme", "clough-tocher", "--show", "net", "--step", "2")
    )
  end)

  it("exits with 2 for wrong usage", function()
    for _, words in ipairs { { "--show", "nice" }, { "--show", "error" }, { "--camera", "1" }, { "--step", "999" } } do
      assert.equal(
        2,
        (support.run { "plot", "examples/hills.csv", "-o", support.scratch "a.png", table.unpack(words) })
      )
    end
  end)
end)
