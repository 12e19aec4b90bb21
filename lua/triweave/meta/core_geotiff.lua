---@meta triweave.core_geotiff

local geotiff = {}

---@class triweave.geotiff
local File = {}

---@param output triweave.output
---@param raster table the members of tw_raster in src/io/geotiff.h
---@return triweave.geotiff?
---@return string? message
function geotiff.open(output, raster) end

---@param band integer from 1
---@param rows triweave.array whole rows, going south
---@return true?
---@return string? message
function File:append(band, rows) end

---Complete the file, so that its output can be committed.
---@return true?
---@return string? message
function File:finish() end

function File:close() end

return geotiff
