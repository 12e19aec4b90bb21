-- The bytes of a .tws file: a tree of plain values, its arrays, and a checksum. See docs/tws-format.md.
local arguments = require "triweave.base.arguments"
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local output = require "triweave.io.output"
local source = require "triweave.io.source"

local container = {}

local MAGIC, VERSION = "\137TWS\r\n\26\n", 1
local HEADER = "<c8 i8 i8 i8" -- magic, version, the lengths of the file and of the tree
local HEADER_SIZE, CHECKSUM_SIZE = HEADER:packsize(), 4
local MAX_TREE, MAX_DEPTH, MAX_ARRAY = 64 << 20, 16, 2000000000

---Where an array's numbers start among all of them. Equal arrays are stored once.
---@param writer table
---@param array triweave.array
---@return integer
local function place_array(writer, array)
  local key = string.pack("<i8ddd", #array, array[1] or 0, array[#array // 2] or 0, array[#array] or 0)
  local twin = writer.placed[key]
  if twin and core.same_bits(twin.array, array) then
    return twin.start
  end
  writer.placed[key] = { array = array, start = writer.numbers }
  writer.arrays[#writer.arrays + 1], writer.numbers = array, writer.numbers + #array
  return writer.numbers - #array
end

---@param a string
---@param b string
---@return boolean
local function in_byte_order(a, b)
  local at = 1
  while at <= #a and a:byte(at) == b:byte(at) do
    at = at + 1
  end
  return (a:byte(at) or -1) < (b:byte(at) or -1)
end

---@param writer table
---@param value any
---@param depth integer
local function encode(writer, value, depth)
  local kind = math.type(value) or arguments.type(value)
  if kind == "boolean" then
    writer[#writer + 1] = value and "T" or "F"
  elseif kind == "integer" or kind == "float" or kind == "string" then
    local tag = kind:sub(1, 1)
    writer[#writer + 1] = tag .. string.pack(tag == "i" and "<i8" or tag == "f" and "<d" or "<s4", value)
  elseif kind == "array" then
    writer[#writer + 1] = string.pack("<c1i8i8", "a", place_array(writer, value), #value)
  elseif kind ~= "table" or depth > MAX_DEPTH then
    errors.misuse("a surface that holds a %s cannot be saved", kind == "table" and "table nested so deep" or kind)
  else
    local keys = {}
    for key in pairs(value) do
      keys[#keys + 1] = type(key) == "string" and key or nil
    end
    table.sort(keys, in_byte_order)
    writer[#writer + 1] = string.pack("<c1I4I4", "t", #value, #keys)
    for i = 1, #value do
      encode(writer, value[i], depth + 1)
    end
    for _, key in ipairs(keys) do
      writer[#writer + 1] = string.pack("<s4", key)
      encode(writer, value[key], depth + 1)
    end
  end
end

---@param path string
---@param root table of booleans, numbers, strings, arrays and such tables
---@return true
function container.write(path, root)
  local writer = { arrays = {}, placed = {}, numbers = 0 }
  encode(writer, root, 1)
  local tree = table.concat(writer)
  tree = tree .. ("\0"):rep(-(HEADER_SIZE + #tree) % 8)
  if #tree > MAX_TREE then
    errors.fail("cannot write %s: the description is longer than the limit of %d MiB", path, MAX_TREE >> 20)
  end
  local head = HEADER:pack(MAGIC, VERSION, HEADER_SIZE + #tree + 8 * writer.numbers + CHECKSUM_SIZE, #tree) .. tree
  return output.save(path, function(file)
    local checksum = core.checksum(0, head)
    file:write(head)
    for _, array in ipairs(writer.arrays) do
      checksum = core.checksum(checksum, array)
      errors.need(file:rows { array })
    end
    file:write(string.pack("<I4", checksum))
  end)
end

---@param name string
---@param cause string
function container.damaged(name, cause)
  errors.fail("%s is damaged: %s", name, cause)
end

---@param reader table
---@param format string of one item of fixed size
---@return any
local function take(reader, format)
  if reader.at + format:packsize() > #reader.tree + 1 then
    container.damaged(reader.name, "its description ends too soon")
  end
  local value, following = format:unpack(reader.tree, reader.at)
  reader.at = following
  return value
end

---@param reader table
---@return string
local function take_string(reader)
  return take(reader, "c" .. math.min(take(reader, "<I4"), MAX_TREE))
end

---Arrays coincide or lie apart, so that a small file cannot ask for much memory.
---@param reader table
---@return triweave.array
local function take_array(reader)
  local start, count = take(reader, "<i8"), take(reader, "<i8")
  if count == 0 then
    return core.array(0)
  elseif start == reader.numbers and count > 0 and count <= math.min(MAX_ARRAY, reader.all_numbers - start) then
    local offset = HEADER_SIZE + #reader.tree + 8 * start
    reader.arrays[start] = errors.need(reader.input:records(offset, count, 8, { { 0, "<f8" } }))
    reader.numbers = start + count
  elseif not reader.arrays[start] or #reader.arrays[start] ~= count then
    container.damaged(reader.name, "an array is out of place")
  end
  return core.array(reader.arrays[start])
end

---@param reader table
---@param depth integer
---@return any
local function decode(reader, depth)
  local tag = take(reader, "c1")
  if tag == "T" or tag == "F" then
    return tag == "T"
  elseif tag == "i" or tag == "f" then
    return take(reader, tag == "i" and "<i8" or "<d")
  elseif tag == "s" then
    return take_string(reader)
  elseif tag == "a" then
    return take_array(reader)
  elseif tag ~= "t" or depth > MAX_DEPTH then
    container.damaged(reader.name, "its description cannot be read")
  end
  local result, items, fields = {}, take(reader, "<I4"), take(reader, "<I4")
  for i = 1, items do
    result[i] = decode(reader, depth + 1)
  end
  for _ = 1, fields do
    local key = take_string(reader)
    result[key] = decode(reader, depth + 1)
  end
  return result
end

---@param input triweave.input
---@param name string
---@return integer length
---@return integer tree_length
local function read_header(input, name)
  local head = errors.need(input:bytes(0, HEADER_SIZE))
  if head:sub(1, #MAGIC) ~= MAGIC:sub(1, #head) then
    errors.fail("%s is not a saved surface, or its first bytes are damaged", name)
  elseif #head < HEADER_SIZE then
    errors.fail("%s is truncated: it has only %d bytes", name, #head)
  end
  local _, version, length, tree_length = HEADER:unpack(head)
  if version > VERSION then
    errors.fail("%s has format version %d, from a newer triweave; this one reads version %d", name, version, VERSION)
  end
  local size = errors.need(input:size())
  if size < length then
    errors.fail("%s is truncated: it has %d of %d bytes", name, size, length)
  elseif size > length or version < 1 then
    container.damaged(name, version < 1 and "it has no version" or "it is longer than its header says")
  elseif tree_length < 0 or tree_length > math.min(MAX_TREE, length - HEADER_SIZE - CHECKSUM_SIZE) then
    container.damaged(name, "its header does not fit its length")
  end
  return length, tree_length
end

---@param input triweave.input
---@param count integer
---@return boolean
local function checksum_holds(input, count)
  local BLOCK, checksum = 1 << 16, 0
  for offset = 0, count - 1, BLOCK do
    checksum = core.checksum(checksum, errors.need(input:bytes(offset, math.min(BLOCK, count - offset))))
  end
  return string.pack("<I4", checksum) == input:bytes(count, CHECKSUM_SIZE)
end

---@param path string
---@return any root
function container.read(path)
  local input <close>, name = source.input(path), source.name(path)
  local length, tree_length = read_header(input, name)
  if not checksum_holds(input, length - CHECKSUM_SIZE) then
    container.damaged(name, "its checksum does not match")
  end
  local reader = { input = input, name = name, at = 1, arrays = {}, numbers = 0 }
  reader.tree = errors.need(input:bytes(HEADER_SIZE, tree_length))
  reader.all_numbers = (length - HEADER_SIZE - tree_length - CHECKSUM_SIZE) // 8
  return decode(reader, 1)
end

return container
