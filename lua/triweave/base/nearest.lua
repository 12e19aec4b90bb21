-- The name that a mistyped one was probably meant to be.
local nearest = {}

local LONGEST = 64

---How many insertions, deletions, changes and swaps of neighbours turn one word into another.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local cost = {}
  for i = 0, #a do
    cost[i] = { [0] = i }
    for j = 1, #b do
      local least = j
      if i > 0 then
        local change = a:byte(i) == b:byte(j) and 0 or 1
        least = math.min(cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change)
      end
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        least = math.min(least, cost[i - 2][j - 2] + 1)
      end
      cost[i][j] = least
    end
  end
  return cost[#a][#b]
end

---"; did you mean 'NAME'?" if one of the names is close to the word.
---@param word string
---@param names table a list of names, or a table with names as keys
---@return string?
function nearest.hint(word, names)
  local best, least = nil, math.min(#word:gsub("^%-+", "") // 3, 2) + 1
  for key, value in pairs(#word <= LONGEST and names or {}) do
    local name = type(key) == "string" and key or value
    local cost = #word > 3 and name:sub(1, #word) == word and 1 or distance(word:lower(), name:lower())
    if cost < least or best and cost == least and name < best then
      best, least = name, cost
    end
  end
  return best and ("; did you mean '%s'?"):format(best)
end

return nearest
