-- Files that list rows of the data: triangles and breaklines. The mesh checks that those rows exist.
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local names = require "triweave.io.names"
local options = require "triweave.io.options"
local source = require "triweave.io.source"
local words = require "triweave.io.words"

local row_numbers = {}

---@param file triweave.Source
---@return integer[]
local function corner_columns(file)
  local named, numeric = {}, {}
  for column = 1, file.width do
    local name = file.names and file.names[column]
    named[name and words.lower(name) or column] = column
    numeric[#numeric + 1] = file:content(column) ~= "empty" and not (name and names.role(name)) and column or nil
  end
  if named.a and named.b and named.c then
    return { named.a, named.b, named.c }
  elseif #numeric ~= 3 then
    errors.fail("%s needs three columns a, b, c of row numbers, as the command mesh writes them", file.name)
  end
  return numeric
end

---@param path string
---@return { name: string, a: triweave.array, b: triweave.array, c: triweave.array }
function row_numbers.triangles(path)
  local input <close> = source.input(path)
  local file = source.table(input, source.name(path), options.check { decimal = "point" })
  local corners = corner_columns(file)
  local columns = file:read(corners)
  return { name = file.name, a = columns[corners[1]], b = columns[corners[2]], c = columns[corners[3]] }
end

---@param cells (string|number)[]
---@param place string for messages
---@return integer[]
local function chain_of(cells, place)
  local chain = {}
  for i, cell in ipairs(cells) do
    chain[i] = math.tointeger(type(cell) == "string" and (core.number_value(cell) or 0) or cell)
    if not chain[i] or chain[i] < 1 then
      errors.fail("%s: '%s' is not the number of a data row; they count from 1", place, words.shown(tostring(cell)))
    end
  end
  if #chain < 2 then
    errors.fail("%s: a breakline needs two row numbers or more", place)
  end
  return chain
end

---@param file triweave.NpyTable
---@return integer[][]
local function chains_of_array(file)
  local wanted, chains = {}, {}
  for column = 1, file.width do
    wanted[column] = column
  end
  local columns = file:read(wanted)
  for row = 1, file.rows do
    local cells = {}
    for column = 1, file.width do
      cells[column] = columns[column][row]
    end
    chains[row] = chain_of(cells, ("%s, row %d"):format(file.name, row))
  end
  return chains
end

---Each line is one chain, of any length.
---@param path string
---@return integer[][]
function row_numbers.breaklines(path)
  local input <close>, name = source.input(path), source.name(path)
  if errors.need(input:bytes(0, 6)) == "\147NUMPY" then
    return chains_of_array(require("triweave.io.npy").open(input, name))
  end
  errors.need(input:decode())
  local chains, place = {}, { offset = 0, line = 1 }
  repeat
    local records, following = errors.need(core.table_sample(input, { delimiter = " " }, place, 1000))
    place = following
    for _, record in ipairs(records) do
      local cells = {}
      for cell in table.concat(record, " "):gmatch('[^ ,;|"]+') do
        cells[#cells + 1] = cell
      end
      if #chains == 0 and names.locate(cells) then
        errors.fail("%s holds coordinates, but a breakline is a line of row numbers of the data", name)
      elseif #chains > 0 or core.number_value(cells[1] or "") then
        chains[#chains + 1] = chain_of(cells, ("%s, row %d (line %d)"):format(name, #chains + 1, record.line))
      end
    end
  until #records == 0
  if #chains == 0 then
    errors.fail("%s has no breaklines: each is a line of row numbers of the data", name)
  end
  return chains
end

return row_numbers
