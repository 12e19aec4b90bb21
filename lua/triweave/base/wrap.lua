-- Running text, broken into lines for a terminal.
local WIDTH = 100

---@param text string
---@param start integer the column at which it starts, from 0
---@param indent integer of the later lines
---@return string
local function wrap(text, start, indent)
  local column = start
  local wrapped = text:gsub("(%s*)(%S+)", function(gap, word)
    local length = utf8.len(word) or #word
    local breaks = gap ~= "" and column + 1 + length > WIDTH
    column = (breaks and indent or column + math.min(#gap, 1)) + length
    return (breaks and "\n" .. (" "):rep(indent) or gap ~= "" and " " or "") .. word
  end)
  return wrapped
end

return wrap
