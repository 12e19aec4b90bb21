---@meta

---The engine's side of a mesh. All numbers count from 1.
---@class triweave.mesh_handle
local Handle = {}

---@return integer vertices
---@return integer edges
---@return integer triangles
function Handle:counts() end

---@return number x0
---@return number x1
---@return number y0
---@return number y1
function Handle:bounds() end

---@param name "x"|"y"|"rows"|"corners"
---@return triweave.array
function Handle:array(name) end

---@param triangle integer
---@return integer, integer, integer
function Handle:triangle(triangle) end

---@param triangle integer
---@return integer, integer, integer
function Handle:sides(triangle) end

---@param edge integer
---@return integer start
---@return integer finish
---@return integer left
---@return integer? right
function Handle:edge(edge) end

---@param x number
---@param y number
---@return integer? triangle
---@return number?, number?, number?
function Handle:locate(x, y) end

function Handle:close() end
