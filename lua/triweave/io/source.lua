-- Opening a file of data, whatever its form.
local core = require "triweave.core"
local errors = require "triweave.base.errors"

local source = {}

local MAX_LINE = 1 << 20

-- Files that people hand in by mistake, by their first bytes.
local FOREIGN = {
  ["^PK\3\4"] = "a zip archive, such as .xlsx or .npz; save the table as CSV or .npy",
  ["^\208\207\17\224"] = "an Excel workbook; save the table as CSV",
  ["^\31\139"] = "compressed; unpack it, or pipe it in as -",
  ["^\137TWS"] = "a saved surface, not a table",
  ["^II%*\0"] = "a TIFF image, not a table",
  ['^%s*[{<]["?!%s]'] = "JSON or XML, not a table",
}

---@param path string
---@return string name for messages
function source.name(path)
  return path == "-" and "standard input" or path
end

---@param path string or "-"
---@return triweave.input
function source.input(path)
  return (errors.need(core.input_open(path)))
end

---@param input triweave.input
---@param name string
---@param options table checked, as by `io.options`
---@return triweave.Source
function source.table(input, name, options)
  local head = errors.need(input:bytes(0, 4096))
  if head:find("^\147NUMPY") then
    return require("triweave.io.npy").open(input, name)
  elseif head == "" then
    errors.fail("%s is empty", name)
  end
  for pattern, kind in pairs(FOREIGN) do
    if head:find(pattern) then
      errors.fail("%s is %s", name, kind)
    end
  end
  if not head:find("[\0\r\n]") then -- refuse an endless line before loading it
    head = errors.need(input:bytes(0, MAX_LINE + 1))
    if #head > MAX_LINE and not head:find("[\r\n]") then
      errors.fail("%s, line 1: longer than the limit of %d bytes", name, MAX_LINE)
    end
  end
  return require("triweave.io.text_table")(input, name, options)
end

return source
