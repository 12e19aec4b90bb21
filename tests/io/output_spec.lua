local core = require "triweave.core"
local csv = require "triweave.io.csv"
local files = require "tests.support.files"
local output = require "triweave.io.output"
local support = require "tests.support"
local tw = require "triweave"

local PROGRAM = support.build .. "/triweave"

describe("an output", function()
  local folder, path

  before_each(function()
    folder = support.scratch("outputs")
    files.shell("rm -rf %s && mkdir %s", folder, folder)
    path = support.scratch("outputs/old.csv", "earlier")
  end)

  local function assert_untouched()
    assert.equal("earlier", support.read_file(path))
    assert.equal("old.csv\n", (files.shell("ls -A %s", folder)))
  end

  it("leaves the earlier file as it was until the commit", function()
    assert.has_error(function()
      output.save(path, function(file)
        file:write(("x"):rep(200000))
        error("stop")
      end)
    end)
    assert_untouched()
  end)

  it("leaves it when the disk fills, in every format", function()
    for _, format in ipairs { "csv", "npy", "asc", "tif" } do
      local code = ("print(tw.fn('x/3'):write_grid(%q, { format = %q }))"):format(path, format)
      local said = files.shell("trap '' XFSZ; ulimit -f 16; %s -e %s 2>&1", PROGRAM, code)
      assert.equal(("nil\tcannot write %s: file too large\n"):format(path), said)
      assert_untouched()
    end
    assert.matches("no space left", select(2, tw.write("/dev/full", { x = { 1 } })))
  end)

  it("leaves it after Ctrl-C", function()
    local code = ("tw.fn('x/3'):write_grid(%q, { size = 9000 })"):format(path)
    local _, finished = files.shell("timeout -s INT 0.1 %s -e %s 2>&1", PROGRAM, code)
    assert.is_false(finished)
    assert_untouched()
  end)

  it("keeps permissions and follows links", function()
    files.shell("cd %s && chmod 640 old.csv && ln -s old.csv link && ln -s new.csv ahead", folder)
    output.save(folder .. "/link", "later")
    output.save(folder .. "/ahead", "made")
    assert.equal(
      "640 later made",
      (files.shell("cd %s && echo -n $(stat -c %%a old.csv) $(cat old.csv) $(cat new.csv)", folder))
    )
  end)

  it("appends to a redirected standard output, in order with print", function()
    files.shell("%s -e %s >>%s", PROGRAM, "print() tw.write('/dev/stdout', { x = { 1 } }) print 'end'", path)
    assert.equal("earlier\nx\n1\nend\n", support.read_file(path))
  end)

  it("names a path that cannot be written", function()
    assert.matches("absent/a.csv: no such file", select(2, tw.write(folder .. "/absent/a.csv", { x = { 1 } })))
    assert.matches("is a directory", select(2, tw.write(folder, { x = { 1 } })))
  end)

  it("keeps column names as text in a spreadsheet, and reads them back", function()
    assert.equal(
      [['=A1,'-x,'@b,"a,""b""","1e3","a;'=b",2.5]] .. "\n",
      csv.line { "=A1", "-x", "@b", 'a,"b"', "1e3", "a;=b", 2.5 }
    )
    assert(tw.write(path, { x = { 1 }, y = { 2 }, ['=a,"b"'] = { 3 } }))
    assert.equal('=a,"b"', tw.read(path).values[1].name)
  end)

  it("survives the failure of each allocation, as reading does", function()
    local hills = tw.interpolate("examples/hills.csv")
    local wide = support.scratch("wide.csv", ("x,y,z\n1,2,3\n"):gsub(".", "%0\0") .. "")
    local function work()
      assert(tw.write(folder .. "/a.npy", assert(tw.read(wide))))
      assert(tw.read(folder .. "/a.npy"))
      assert(hills:write_grid(folder .. "/a.tif", { size = 3 }))
      assert(hills:save(folder .. "/a.tws"))
      assert(tw.load(folder .. "/a.tws"))
    end
    local function settled_bytes()
      collectgarbage()
      collectgarbage()
      return core.bytes_in_use()
    end
    work()
    local before, allocation = settled_bytes(), 0
    repeat
      allocation = allocation + 1
      core.fail_allocation(allocation)
      local ok, message = pcall(work)
      local unused = core.fail_allocation(0)
      assert.is_true(ok or tostring(message):find("not enough memory") ~= nil, message)
    until unused > 0
    assert.is_true(settled_bytes() <= before)
  end)
end)
