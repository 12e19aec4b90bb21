local palettes = require "triweave.plot.palettes"
local ticks = require "triweave.plot.ticks"
local tw = require "triweave"

local function room(label)
  return 5 * utf8.len(label) + 9
end

describe("ticks", function()
  it("are round numbers, written as one would", function()
    assert.same({ "0", "0.2", "0.4", "0.6", "0.8", "1.0" }, ticks.linear(0, 1, 300, room).labels)
    assert.same({ "−2", "0", "2" }, ticks.linear(-3.5, 3.5, 70, room).labels)
  end)

  it("write map coordinates in full", function()
    local marks = ticks.linear(5412300, 5412950, 200, room)
    assert.same({ "5412400", "5412600", "5412800" }, marks.labels)
    assert.equal("", marks.suffix)
  end)

  it("move a long common part or a power of ten to the axis's name", function()
    assert.equal(" − 1000000000", ticks.linear(1e9 + 1, 1e9 + 4, 300, room).suffix)
    assert.equal(" (×10⁻⁷)", ticks.linear(0, 3e-7, 300, room).suffix)
    assert.equal(" (×10¹²)", ticks.linear(0, 3e12, 300, room).suffix)
  end)

  it("lie in range, differ, and leave room, at any scale and offset", function()
    local random = tw.random(3)
    for _ = 1, 500 do
      local span = 10 ^ (400 * random() - 200)
      local low, length = span * 10 ^ (12 * random() - 2) * (random() - 0.5), 40 + 400 * random()
      local marks, before = ticks.linear(low, low + span, length, room), nil
      assert.is_true(#marks.values >= 2)
      for i, value in ipairs(marks.values) do
        assert.near(0.5, (value - low) / span, 0.5025)
        if marks.labels[i] ~= "" and before then
          assert.not_equal(marks.labels[before], marks.labels[i])
          assert.is_true((value - marks.values[before]) / span * length >= 0.999 * room(marks.labels[i]))
        end
        before = marks.labels[i] ~= "" and i or before
      end
    end
  end)

  it("mark decades on a logarithmic axis, and more where those are few", function()
    assert.same({ "10⁻³", "10⁻²", "10⁻¹", "10⁰" }, ticks.logarithmic(-3.2, 0.2, 300, room).labels)
    assert.same({ "0.1", "0.2", "0.5", "1" }, ticks.logarithmic(-1.1, 0.1, 300, room).labels)
  end)
end)

describe("palettes", function()
  -- CIELAB, to check them in another space than they were made in.
  local function lab(colour)
    local rgb = {}
    for i = 1, 3 do
      local part = (colour >> 8 * (3 - i) & 255) / 255
      rgb[i] = part <= 0.04045 and part / 12.92 or ((part + 0.055) / 1.055) ^ 2.4
    end
    local x = ((0.4124 * rgb[1] + 0.3576 * rgb[2] + 0.1805 * rgb[3]) / 0.9505) ^ (1 / 3)
    local y = (0.2126 * rgb[1] + 0.7152 * rgb[2] + 0.0722 * rgb[3]) ^ (1 / 3)
    return 116 * y - 16, 500 * (x - y)
  end

  it("change lightness in one direction, by nearly equal steps", function()
    for _, name in ipairs { "ocean", "ember", "grey" } do
      local colours = palettes.get(name)
      local mean = (lab(colours[256]) - lab(colours[1])) / 15
      for i = 1, 239, 17 do
        assert.near(1, (lab(colours[i + 17]) - lab(colours[i])) / mean, 0.3, name)
      end
    end
  end)

  it("diverge from a neutral middle, as dark on one side as on the other", function()
    local colours = palettes.get("balance")
    assert.near(0, select(2, lab(colours[128])), 0.5)
    for i = 1, 128 do
      assert.near(lab(colours[i]), lab(colours[257 - i]), 4.5)
    end
  end)
end)
