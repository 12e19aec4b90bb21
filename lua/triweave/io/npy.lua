-- NumPy's .npy files, versions 1 to 3. The header is matched as text: nothing in it is evaluated or unpickled.
local errors = require "triweave.base.errors"
local words = require "triweave.io.words"

local npy = {}

local MAX_HEADER, MAX_ROWS, MAX_COLUMNS, MAX_RECORD = 1 << 20, 200000000, 16384, 1 << 20

---@class triweave.NpyTable: triweave.Source
---@field input triweave.input
---@field start integer
---@field rows integer
---@field stride integer
---@field by_columns boolean
---@field fields table[] each an offset in a row and a type, which is false for text
local NpyTable = {}
NpyTable.__index = NpyTable

---@param column integer
---@return "number"|"text"
function NpyTable:content(column)
  return self.fields[column][2] and "number" or "text"
end

---@param wanted integer[]
---@param rows integer
---@return table<integer, triweave.array>
function NpyTable:read_rows(wanted, rows)
  local fields, columns = {}, {}
  for i, column in ipairs(wanted) do
    fields[i] = self.fields[column]
    if not fields[i][2] then
      errors.fail("%s: the column %s does not hold real numbers", self.name, words.shown(self.names[column]))
    end
  end
  if self.by_columns then
    local size = self.stride // self.width
    for i, column in ipairs(wanted) do
      local start = self.start + fields[i][1] * self.rows
      columns[column] = errors.need(self.input:records(start, rows, size, { { 0, fields[i][2] } }))
    end
  else
    for i, array in ipairs { errors.need(self.input:records(self.start, rows, self.stride, fields)) } do
      columns[wanted[i]] = array
    end
  end
  return columns
end

---@param wanted integer[]
---@return table<integer, triweave.array>
function NpyTable:read(wanted)
  return self:read_rows(wanted, self.rows)
end

---@param column integer
---@param most integer
---@return triweave.array
function NpyTable:first_values(column, most)
  return self:read_rows({ column }, math.min(self.rows, most))[column]
end

---The number that stands in the column for `value`: the nearest one of its type.
---@param column integer
---@param value number
---@return number
function NpyTable:stored(column, value)
  return self.fields[column][2]:find("f4") and (string.unpack("f", string.pack("f", value))) or value
end

---@param descr string such as "<f8"
---@return string|false type if the engine reads it
---@return integer? size
local function item_type(descr)
  local order, kind, digits = descr:match("^([<>|=]?)([A-Za-z])([0-9][0-9]?[0-9]?[0-9]?)")
  if not kind or kind == "O" then
    return false, nil
  end
  local size = math.tointeger(tonumber(digits)) * (kind == "U" and 4 or 1)
  local real = (" f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 b1 "):find(" " .. kind .. size .. " ", 1, true)
  return real and (order == ">" and ">" or "<") .. (kind == "b" and "u" or kind) .. size or false, size
end

---@param input triweave.input
---@param name string
---@return string header with single quotes and no blanks outside names
---@return integer start of the numbers
local function read_header(input, name)
  local prelude = errors.need(input:bytes(0, 12))
  if #prelude < 12 then
    errors.fail("%s is truncated", name)
  elseif prelude:byte(7) < 1 or prelude:byte(7) > 3 then
    errors.fail("%s is a .npy file of version %d; versions 1 to 3 can be read", name, prelude:byte(7))
  end
  local length, following = string.unpack(prelude:byte(7) == 1 and "<I2" or "<I4", prelude, 9)
  if length > MAX_HEADER then
    errors.fail("%s: the header is longer than the limit of %d bytes", name, MAX_HEADER)
  end
  local header = errors.need(input:bytes(following - 1, length))
  if #header < length then
    errors.fail("%s is truncated", name)
  elseif prelude:byte(7) < 3 then -- Latin-1
    header = header:gsub("[\128-\255]", function(character)
      return utf8.char(character:byte())
    end)
  end
  return header:gsub('"', "'"):gsub("[ \n]+", " "):gsub(" ?([:,%[%]()]) ?", "%1"), following - 1 + length
end

---@param header string
---@return number[]?
local function read_shape(header)
  local list, shape = header:match("'shape':%(([0-9L,]*)%)"), {}
  for digits in (list or ""):gmatch("[0-9]+") do
    shape[#shape + 1] = tonumber(digits:sub(1, 40))
  end
  return list and shape
end

---The fields of a structured array, one per column.
---@param self triweave.NpyTable
---@param list string
local function read_fields(self, list)
  self.names = {}
  local rest = list:gsub("%('([^']*)','([^']*)'%),?", function(name, descr)
    local kind, size = item_type(descr)
    if not size then
      return nil
    end
    self.width = self.width + 1
    self.names[self.width], self.fields[self.width] = name, { self.stride, kind }
    self.stride = self.stride + size
    return ""
  end)
  if rest ~= "" then
    errors.fail("%s has fields that are nested or hold Python objects; save plain numbers", self.name)
  end
end

---@param self triweave.NpyTable
---@param descr string
---@param width number
local function read_columns(self, descr, width)
  local kind, size = item_type(descr)
  if not kind then
    errors.fail("%s holds items of the type '%s'; save it as float64", self.name, words.shown(descr))
  elseif self.rows <= 3 and width > 8 then
    errors.fail(
      "%s has %s of many columns; save its transpose, a row per site",
      self.name,
      words.count(self.rows, "row")
    )
  end
  self.width = math.floor(math.min(width, MAX_COLUMNS + 1))
  self.stride = self.width * size
  for column = 1, self.width do
    self.fields[column] = { (column - 1) * size, kind }
  end
end

---@param input triweave.input
---@param name string
---@return triweave.NpyTable
function npy.open(input, name)
  local header, start = read_header(input, name)
  local shape, order = read_shape(header), header:match("'fortran_order':([A-Za-z]*)")
  local descr, list = header:match("'descr':'([^']*)'"), header:match("'descr':(%b[])")
  if not (shape and (descr or list) and (order == "True" or order == "False")) then
    errors.fail("%s is damaged: its .npy header cannot be read", name)
  elseif #shape ~= (descr and 2 or 1) then
    errors.fail("%s has %s; the shape must be (rows, columns)", name, words.count(#shape, "dimension"))
  elseif shape[1] > MAX_ROWS then
    errors.fail("%s has more rows than the limit of %d", name, MAX_ROWS)
  elseif shape[1] == 0 then
    errors.fail("%s has no data rows", name)
  end
  local self = { name = name, input = input, start = start, rows = shape[1], width = 0, stride = 0, fields = {} }
  self.by_columns = descr and order == "True"
  if descr then
    read_columns(self, descr, shape[2])
  else
    read_fields(self, list:sub(2, -2))
  end
  if self.width < 2 then
    errors.fail("%s has %s, and x and y are needed", name, words.count(self.width, "column"))
  elseif self.width > MAX_COLUMNS or self.stride > MAX_RECORD then
    errors.fail("%s has more columns than the limit of %d", name, MAX_COLUMNS)
  elseif start + self.rows * self.stride > errors.need(input:size()) then
    errors.fail("%s is truncated: its header promises %s", name, words.count(self.rows, "row"))
  end
  return setmetatable(self, NpyTable)
end

---What precedes little-endian doubles of this shape, the last index running fastest.
---@param shape integer[] two sizes or more
---@return string
function npy.header(shape)
  local text = ("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }"):format(table.concat(shape, ", "))
  return "\147NUMPY\1\0" .. string.pack("<s2", text .. (" "):rep(-(#text + 11) % 64) .. "\n")
end

return npy
