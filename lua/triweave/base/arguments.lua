-- Checks of arguments and option tables, in Lua's standard wording.
local core = require "triweave.core"
local errors = require "triweave.base.errors"

local arguments = {}

---A value's type, or for our own objects the `__name` without "triweave.", such as "array".
---@param value any
---@return string
function arguments.type(value)
  local meta = getmetatable(value)
  local name = type(meta) == "table" and rawget(meta, "__name")
  return type(name) == "string" and name:match("^triweave%.(.*)") or type(value)
end

-- Each text of kinds as a set, since tracing a step checks thousands of arguments.
---@type table<string, table<string, boolean>>
local KINDS = setmetatable({}, {
  __index = function(sets, kinds)
    sets[kinds] = {}
    for kind in kinds:gmatch("[^|]+") do
      sets[kinds][kind] = true
    end
    return sets[kinds]
  end,
})

---Whether a value is one of several kinds, such as "string|array". Beside the types there are "integer", "finite"
---and "any", and the `kind` that a family of classes shares in its metatables, such as "surface".
---@param value any
---@param kinds string
---@return boolean
function arguments.is(value, kinds)
  local actual = arguments.type(value)
  if actual == kinds then
    return true
  end
  local allowed, meta = KINDS[kinds], getmetatable(value)
  if allowed[actual] or allowed.any or type(meta) == "table" and allowed[meta.kind] then
    return true
  end
  return actual == "number" and (allowed.integer and math.tointeger(value) ~= nil or allowed.finite and value * 0 == 0)
    or false
end

---@param position integer
---@param name string of the function
---@param format string the cause
---@param ... any
function arguments.bad(position, name, format, ...)
  errors.misuse("bad argument #%d to '%s' (%s)", position, name, format:format(...))
end

---@param value any
---@param kinds string
---@return string
local function mismatch(value, kinds)
  local expected = kinds:gsub("|nil", ""):gsub("finite", "finite number"):gsub("|", " or ")
  return ("%s expected, got %s"):format(expected, type(value) == "number" and value or arguments.type(value))
end

---Raise unless the value is of one of the kinds; see `arguments.is`. Add "|nil" for an optional one.
---@generic T
---@param value T
---@param kinds string
---@param position integer
---@param name string of the function
---@return T
function arguments.check(value, kinds, position, name)
  if not arguments.is(value, kinds) then
    arguments.bad(position, name, "%s", mismatch(value, kinds))
  end
  return value
end

---@param value any
---@param least integer
---@param most integer
---@param position integer
---@param name string of the function
---@return integer
function arguments.integer(value, least, most, position, name)
  local integer = math.tointeger(arguments.check(value, "integer", position, name))
  if integer < least or integer > most then
    arguments.bad(position, name, "%d is not from %d to %d", integer, least, most)
  end
  return integer
end

---An array, from an array or a sequence of numbers.
---@param value any
---@param position integer
---@param name string of the function
---@return triweave.array
function arguments.array(value, position, name)
  if type(arguments.check(value, "array|table", position, name)) == "table" then
    for i = 1, rawlen(value) do
      if type(rawget(value, i)) ~= "number" then
        arguments.bad(position, name, "item %d is a %s, not a number", i, type(rawget(value, i)))
      end
    end
  end
  return core.array(value)
end

---A table's keys as sorted text.
---@param map table
---@return string[]
function arguments.keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = tostring(key)
  end
  table.sort(keys)
  return keys
end

---What is wrong with an option's value, to follow its name; nil if nothing.
---@param value any
---@param allowed string|any[] its kinds, or the list of its values
---@return string?
function arguments.complaint(value, allowed)
  if type(allowed) == "string" then
    return not arguments.is(value, allowed) and ": " .. mismatch(value, allowed) or nil
  end
  local names = {}
  for i, choice in ipairs(allowed) do
    if choice == value then
      return nil
    end
    names[i] = tostring(choice)
  end
  return (" is one of %s, not '%s'"):format(table.concat(names, ", "), value)
end

---Check an option table and return a copy. Each known key maps to its kinds, or to the list of its values.
---@param options table?
---@param known table<string, string|any[]>
---@param position integer
---@param name string of the function
---@return table
function arguments.options(options, known, position, name)
  local copy = {}
  for key, value in pairs(arguments.check(options, "table|nil", position, name) or {}) do
    local allowed = known[key]
    if not allowed then
      arguments.bad(position, name, "unknown option '%s'; there are %s", key, table.concat(arguments.keys(known), ", "))
    end
    local complaint = arguments.complaint(value, allowed)
    if complaint then
      arguments.bad(position, name, "option '%s'%s", key, complaint)
    end
    copy[key] = allowed == "integer" and math.tointeger(value) or value
  end
  return copy
end

return arguments
