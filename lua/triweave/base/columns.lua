-- Text in aligned columns.

---@param rows string[][] a cell of the last column may have several lines
---@param to_right? table<integer, boolean> the columns to align on the right
---@return string
local function columns(rows, to_right)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for n, cell in ipairs(row) do
      widths[n] = math.max(widths[n] or 0, utf8.len(cell) or #cell)
    end
  end
  for r, row in ipairs(rows) do
    local line = ""
    for n, cell in ipairs(row) do
      local gap = (" "):rep(widths[n] - (utf8.len(cell) or #cell))
      cell = cell:gsub("\n", "\n" .. (" "):rep(#line))
      line = line .. (to_right and to_right[n] and gap .. cell or cell .. gap) .. "  "
    end
    lines[r] = line:match("^(.*%S)") or ""
  end
  return table.concat(lines, "\n")
end

return columns
