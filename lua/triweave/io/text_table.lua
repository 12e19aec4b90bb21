-- A text table as a source of columns.
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local find_layout = require "triweave.io.layout"
local warnings = require "triweave.base.warnings"
local words = require "triweave.io.words"

---@class triweave.TextTable: triweave.Source
---@field text triweave.input
---@field layout triweave.Layout
---@field decimal string?
local TextTable = {}
TextTable.__index = TextTable

local EVIDENCE_ROWS, TAIL_BYTES = 5000, 1024
local TOTALS = { total = true, totals = true, ["grand total"] = true, sum = true, summe = true, gesamt = true }

---@param column integer
---@return "number"|"text"|"empty"
function TextTable:content(column)
  local balance, filled = 0, false
  for _, row in ipairs(self.layout.rows) do
    local kind = row.kinds:sub(column, column)
    if kind ~= "e" and kind ~= "" then
      filled, balance = true, balance + (kind == "t" and -1 or kind == "m" and 0 or 1)
    end
  end
  return not filled and "empty" or balance < 0 and "text" or "number"
end

---@param column integer
---@param most integer
---@return number[] values with a fraction for each cell that is no plain number
function TextTable:first_values(column, most)
  local values = {}
  for i, row in ipairs(self:sample(self.layout, most)) do
    values[i] = core.number_value(row[column] or "") or 0.5
  end
  return values
end

---For each kind of cell in the wanted columns, its first example. `mixed` is a doubtful cell in a column that also
---has short whole numbers, as "1.022" beside "640".
---@param rows triweave.Record[]
---@param wanted integer[]
---@return table<string, { text: string, line: integer }>
local function examples(rows, wanted)
  local found = {}
  for _, column in ipairs(wanted) do
    local short, doubtful
    for _, row in ipairs(rows) do
      local kind = row.kinds:sub(column, column)
      found[kind] = found[kind] or { text = words.shown(row[column] or ""), line = row.line }
      short = short or kind == "w" and #row[column] <= 3
      doubtful = doubtful or (kind == "P" or kind == "C") and found[kind]
    end
    found.mixed = found.mixed or short and doubtful or nil
  end
  return found
end

---@param from triweave.TextPlace
---@param most integer
---@return triweave.Record[]
function TextTable:sample(from, most)
  return (errors.need(core.table_sample(self.text, self.layout, from, most)))
end

---Set the decimal mark from what the rows show.
---@param rows triweave.Record[]
---@param wanted integer[]
---@return table? doubt the cell that could be read both ways
---@return boolean? usual whether custom favours the reading that was set
function TextTable:judge_decimal(rows, wanted)
  local layout, seen = self.layout, examples(rows, wanted)
  local point, comma = seen.p or seen.q, seen.c or seen.d
  if point and comma then
    comma = comma.line < point.line and comma or nil -- the other kind is then reported as a faulty cell
  end
  layout.decimal = (comma or seen.C and not point) and "," or "."
  layout.grouped = (layout.decimal == "," and seen.d or layout.decimal == "." and seen.q) and true
  if point or comma then
    return nil
  elseif layout.delimiter == ";" then
    return seen.mixed or seen.C or seen.P, not (seen.mixed or seen.C and seen.P)
  end
  return seen.C, false
end

---@param rows triweave.Record[]
---@param wanted integer[]
function TextTable:settle_decimal(rows, wanted)
  if not self:judge_decimal(rows, wanted) then
    return
  end
  local doubt, usual = self:judge_decimal(self:sample(rows[1], EVIDENCE_ROWS), wanted)
  if doubt and not usual then
    errors.fail(
      "%s, line %d: the mark in '%s' may be decimal or separate thousands; say --decimal point or --decimal comma",
      self.name,
      doubt.line,
      doubt.text
    )
  elseif doubt then
    warnings.note("%s: the mark in '%s' is taken as the decimal mark; --decimal changes that", self.name, doubt.text)
  end
end

---@param fault table
---@param record triweave.Record
---@return string
function TextTable:describe_count(fault, record)
  local layout = self.layout
  local advice = ""
  if layout.delimiter == "," and #record > layout.width then
    advice = "; where commas separate, a decimal comma or a comma in text needs quotes"
  elseif layout.delimiter == " " and layout.names and fault.row == 1 and #record < layout.width then
    advice = "; where blanks separate, put names with blanks in quotes, or leave the header out with --skip"
  elseif layout.delimiter == " " then
    advice = "; where blanks separate, write a missing value as NA and put text with blanks in quotes"
  elseif fault.row == 1 then
    advice = "; --skip leaves out lines at the top"
  end
  local standard = layout.names and "the header has" or "other rows have"
  return (": %s, but %s %d%s"):format(words.count(#record, "cell"), standard, layout.width, advice)
end

---@param fault table
---@param record triweave.Record
---@return string
function TextTable:describe_cell(fault, record)
  local kind, advice = record.kinds:sub(fault.column, fault.column), ""
  if kind ~= "t" then
    local mark = self.layout.decimal == "." and "point" or "comma"
    advice = (" with a decimal %s"):format(mark)
    if kind:find(mark == "point" and "[Cq]" or "[Pd]") then
      advice = advice .. ("; --decimal %s allows separators of thousands"):format(mark)
    end
  elseif fault.row == 1 and not self.names then
    advice = "; say --header yes if this line names the columns"
  elseif not record[fault.column]:find("[0-9\128-\255]") then
    advice = "; --nodata names a word for missing values"
  end
  local label = self.names and self.names[fault.column] or ""
  label = label ~= "" and words.shown(label) or fault.column
  return (", column %s: '%s' is not a number%s"):format(label, words.shown(record[fault.column]), advice)
end

---A row may lack its last cells only where they hold no numbers, or a shifted row would pass.
function TextTable:set_row_rules()
  local layout = self.layout
  local last = layout.width
  while last > 1 and self:content(last) ~= "number" do
    last = last - 1
  end
  layout.least_cells = last
  layout.free_text_last = layout.delimiter == " " and self:content(layout.width) == "text"
end

---A spreadsheet's last row of sums would pass for a site far away.
---@param rows integer
function TextTable:refuse_totals(rows)
  local start = math.max(self.layout.offset, errors.need(self.text:size()) - TAIL_BYTES)
  local tail = self:sample({ offset = start, line = 1 }, TAIL_BYTES)
  for column, cell in ipairs(tail[#tail] or {}) do
    if TOTALS[words.lower(cell):gsub(":$", "")] and cell ~= self.layout.rows[1][column] then
      errors.fail("%s, row %d: '%s' is taken for a row of sums; remove it, or put # before it", self.name, rows, cell)
    end
  end
end

---@param wanted integer[]
---@param with_parts? boolean
---@return table columns an array under each wanted number
function TextTable:read(wanted, with_parts)
  local layout = self.layout
  self:set_row_rules()
  if self.decimal then
    layout.decimal, layout.grouped = self.decimal, true
  else
    self:settle_decimal(layout.rows, wanted)
  end
  local result = errors.need(core.table_read(self.text, layout, wanted, with_parts))
  local seen = result.fault and not self.decimal and examples(layout.rows, wanted)
  if seen and not (seen.p or seen.c or seen.P or seen.C or seen.q or seen.d) then -- only whole numbers until here
    self:settle_decimal(self:sample(result.fault, EVIDENCE_ROWS), wanted)
    result = errors.need(core.table_read(self.text, layout, wanted, with_parts))
  end

  local fault = result.fault
  if fault then
    local describe = fault.column == 0 and self.describe_count or self.describe_cell
    local cause = describe(self, fault, self:sample(fault, 1)[1])
    errors.fail("%s, row %d (line %d)%s", self.name, fault.row, fault.line, cause)
  end
  if layout.width > #wanted then
    self:refuse_totals(#result[wanted[1]])
  end
  for _, remark in ipairs(layout.remarks) do
    warnings.note("%s: %s", self.name, remark)
  end
  if result.numeric_comments > 0 then
    local count, first = words.count(result.numeric_comments, "line"), result.first_numeric_comment
    warnings.note("%s: %s starting with # and a digit skipped as comments, first line %d", self.name, count, first)
  end
  return result
end

---pandas heads unnamed columns with 0, 1, 2.
---@param rows triweave.Record[]
---@return boolean
local function starts_with_column_numbers(rows)
  local numbered = table.concat(rows[1], ","):match("^,?0,1,2") and #rows > 3
  for i = 2, #rows do
    numbered = numbered and not rows[i].kinds:find("w", 2)
  end
  return numbered or false
end

---@param text triweave.input
---@param name string
---@param options table
---@return triweave.TextTable
return function(text, name, options)
  local assumed = errors.need(text:decode(options.encoding))
  local layout = find_layout(text, name, options)
  if assumed and table.concat(layout.names or {}):find("[\128-\255]") then
    table.insert(layout.remarks, "not UTF-8, so its names are read as Windows-1252; --encoding names another")
  end
  if options.header == nil and not layout.names and starts_with_column_numbers(layout.rows) then
    errors.fail("%s, line %d may be a row or number the columns; say --header yes or --header no", name, layout.line)
  end
  local source = { name = name, names = layout.names, width = layout.width, text = text, layout = layout }
  source.decimal = options.decimal
  return setmetatable(source, TextTable)
end
