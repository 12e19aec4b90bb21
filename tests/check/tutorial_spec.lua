-- The tutorial's code runs with every page's; here its story is held to what the code prints.
local shell = require "support.shell"
local support = require "support"

-- Line breaks, spacing and the place in the script are free.
local function words(text)
  return (text:gsub("%S+:%d+: ", ""):gsub("%s+", " "))
end

describe("the tutorial", function()
  it("shows what its code prints", function()
    local files, shown = { ["session.lua"] = "" }, ""
    for language, text in support.read_file("docs/tutorial.md"):gmatch("```(%w+)\n(.-)```") do
      if language == "lua" then
        local name = text:match("^%-%- (%w+%.lua)") or "session.lua"
        files[name] = (files[name] or "") .. text
      elseif language == "text" then
        shown = shown .. text
      end
    end
    local status, output = shell.run(shell.folder(files), "triweave session.lua && triweave check hermite.lua")
    assert.equal(0, status, output)
    assert.equal(words(shown), words(output))
  end)
end)

describe("the example", function()
  local function output_of(name)
    local status, output = shell.run(shell.folder {}, "triweave examples/" .. name)
    assert.equal(0, status, output)
    return output
  end

  it("of a patch keeps its volume through each split", function()
    assert.equal(3, select(2, output_of("patch.lua"):gsub("volume 5%.7\n", "")))
  end)

  it("of convergence finds the orders of the theory", function()
    local output = output_of("convergence.lua")
    for scheme, order in pairs { linear = 2, ["powell%-sabin"] = 3, ["cubic%-precision"] = 4 } do
      assert.near(order, tonumber(output:match(scheme .. " +1/64 +%S+ +(%S+)")), 0.3)
    end
  end)
end)
