-- The main limits of docs/limits.md. A refusal that also comes under a cap on memory came before the work.
local shell = require "support.shell"
local support = require "support"

local CAP = "ulimit -v 1000000; "
local HILLS = " examples/hills.csv "

-- The header of a .npy array; `truncate` supplies its data as a hole in the file.
local ROWS = 200000001
local HEADER = ("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, 3), }"):format(ROWS)
local FILES = {
  header = "\x93NUMPY\1\0" .. string.pack("<s2", HEADER .. (" "):rep(117 - #HEADER) .. "\n"),
  ["wide.csv"] = "x,y,z\n" .. ("1"):rep(1 << 20) .. ",2,3\n",
}

local function lua(code)
  return "triweave -e " .. support.quote(code)
end

local function nested(depth)
  return support.quote(("("):rep(depth) .. "x" .. (")"):rep(depth))
end

-- What is limited, a command past the limit, its exit status, and what the message must say.
local REFUSALS = {
  { "sites", lua "assert(tw.grid_mesh(10001, 10000))", 1, "sites are too many; the limit is 100000000" },
  {
    "rows",
    ("trap 'rm tall.npy' EXIT; cp header tall.npy; truncate -s %d tall.npy; triweave mesh tall.npy"):format(
      128 + 24 * ROWS
    ),
    1,
    "more rows than the limit of 200000000",
  },
  { "a patch's degree", lua "tw.patch { degree = 33 }", 1, "33 is not from 0 to 32" },
  { "a spline's degree", lua "tw.spline(tw.grid_mesh(2, 2), { degree = 33 })", 1, "33 is not from 1 to 32" },
  { "a grid's nodes", "triweave grid" .. HILLS .. "--size 50000x40001 -o a.npy", 2, "limit of 2000000000 nodes" },
  { "a grid's side", "triweave grid" .. HILLS .. "--size 10000001x2 -o a.npy", 2, "10000000 along a side" },
  { "a grid's cells", "triweave grid" .. HILLS .. "--cell 1e-9 -o a.npy", 2, "more than 2000000000 nodes" },
  { "a grid in memory", lua "tw.fn(1):grid { size = { 50000, 40001 } }", 1, "too many to hold" },
  { "a line", "triweave integrate wide.csv", 1, "line 2: longer than the limit of 1048576 bytes" },
  { "a formula's nesting", "triweave integrate" .. HILLS .. "--sample " .. nested(101), 2, "at most 100 deep" },
  { "a formula's length", lua "tw.fn(('x+'):rep(50000) .. 'x')", 1, "at most 100000 characters" },
  {
    "a dimension problem's ordinates",
    "triweave dimension" .. HILLS .. "--degree 32 --smoothness 1 --split powell-sabin-12",
    1,
    "a dimension problem may have 1000000",
  },
  {
    "a dimension problem's coefficients",
    "triweave dimension" .. HILLS .. "--degree 32 --smoothness 30",
    1,
    "a dimension problem may have 4000000",
  },
}

local folder = shell.folder(FILES)

local function assert_one_line(command, expected_status, words)
  local status, output = shell.run(folder, command)
  assert.matches("^triweave: [^\n]+\n$", output)
  assert.matches(words, output, 1, true)
  assert.equal(expected_status, status)
end

for _, setting in ipairs { { "the limit", "" }, { "under a cap on memory #capped, the limit", CAP } } do
  describe(setting[1], function()
    for _, case in ipairs(REFUSALS) do
      it(("on %s is refused in one line"):format(case[1]), function()
        assert_one_line(setting[2] .. case[2], case[3], case[4])
      end)
    end

    it("itself is allowed", function()
      local code = ("print(tw.fn(%s)(2, 0), tw.patch({ degree = 32 })(0, 0))"):format(nested(100))
      assert.same({ 0, "2.0\t0.0\n" }, { shell.run(folder, setting[2] .. lua(code)) })
    end)
  end)
end

describe("running out of memory #capped", function()
  local JOBS = {
    ["a mesh"] = "-e 'assert(tw.grid_mesh(10000, 10000))'",
    ["a grid"] = "-e 'tw.fn(1):grid { size = 30000 }'",
    ["a spline"] = [[-e 'assert(tw.interpolate(tw.grid_mesh(400, 400), { sample = "x" })):elevate(32)']],
    ["a picture"] = "plot" .. HILLS .. "--size 16000x16000 -o a.png",
  }
  for name, words in pairs(JOBS) do
    for _, threads in ipairs { 2, 256 } do
      it(("for %s on %d threads is one clear line"):format(name, threads), function()
        assert_one_line(("%striweave --threads %d %s"):format(CAP, threads, words), 1, "not enough memory")
      end)
    end
  end

  it("does not come of the threads' own stacks", function()
    local grid = "triweave grid" .. HILLS .. "--size 600x600 "
    local both = ("%s --threads 256 -o many.npy && %s --threads 1 -o one.npy"):format(grid, grid)
    assert.same({ 0, "" }, { shell.run(folder, CAP .. both .. " && cmp many.npy one.npy") })
  end)
end)
