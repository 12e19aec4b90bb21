---@meta

---@class triweave.core
local core = {}

---A file, a pipe or standard input. Offsets count from 0.
---@class triweave.input
local Input = {}

---@param path string or "-"
---@return triweave.input?
---@return string? message
function core.input_open(path) end

---A pipe is read to its end for this.
---@return integer?
---@return string? message
function Input:size() end

---@param offset integer
---@param count integer
---@return string? bytes fewer at the end of the file
---@return string? message
function Input:bytes(offset, count) end

---From now on the input is UTF-8 text, all in memory, and each line ends in a line feed.
---@param encoding? string
---@return boolean? assumed whether it was taken for Windows-1252
---@return string? message
function Input:decode(encoding) end

---Read binary records of `stride` bytes.
---@param offset integer
---@param count integer
---@param stride integer
---@param fields table[] each an offset within the record and a type such as "<f8"
---@return triweave.array? first an array for each field, or nil and a message
---@return triweave.array|string ...
function Input:records(offset, count, stride, fields) end

function Input:close() end

---Replace every item that equals `value` by NaN.
---@param array triweave.array
---@param value number
function core.mark_missing(array, value) end

---The first item whose magnitude is `limit` or more.
---@param array triweave.array
---@param limit number
---@return integer? position
function core.find_beyond(array, limit) end
